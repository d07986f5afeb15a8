package dev.meterwire.web;

import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Secret;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP listener as it was configured.
 *
 * @param listen port 0 takes any free one
 * @param token reads and commands; without either token, which is allowed only on loopback, everyone may
 * @param readToken reads, and cannot command
 */
public record HttpConfig(
        Endpoint listen,
        @Nullable Secret token,
        @Nullable Tls tls,
        @Nullable Secret readToken) {
    public static final Endpoint DEFAULT_LISTEN = new Endpoint("127.0.0.1", 8080);
    public static final String TOKEN_RULE = "up to 1024 Latin letters, digits and punctuation marks, without spaces";

    /** Both in PEM. */
    public record Tls(String certificates, Secret key) {}

    public HttpConfig {
        if (token == null && readToken == null && !listen.isLoopback()) {
            throw new IllegalArgumentException("listening on " + listen + " needs a token");
        }
    }

    /** A listener without a token for reading only. */
    public HttpConfig(Endpoint listen, @Nullable Secret token, @Nullable Tls tls) {
        this(listen, token, tls, null);
    }

    /** Whether it can travel in a header as it is. */
    public static boolean isToken(Secret token) {
        return token.reveal().matches("\\p{Graph}{1,1024}");
    }

    /** What to open in a browser on this machine. */
    public String url(int port) {
        boolean everywhere = listen.host().equals("0.0.0.0") || listen.host().equals("::");
        return (tls == null ? "http://" : "https://") + new Endpoint(everywhere ? "127.0.0.1" : listen.host(), port);
    }
}
