package dev.meterwire.config;

import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Secret;
import dev.meterwire.web.HttpConfig;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the section {@code http}. */
final class HttpReader {
    private static final int SHORTEST_SOUND_TOKEN = 16;

    private static final Key<Endpoint> LISTEN = Key.of(
                    "listen",
                    ValueType.text(HttpReader::listen),
                    "`host:port`, or a port on loopback. `0.0.0.0:8080` is every interface.")
            .orElse(HttpConfig.DEFAULT_LISTEN.toString());
    private static final Key<Secret> TOKEN = Key.secret(
            "token",
            "It allows reading and commanding. Unless it listens on loopback, this or `read_token` is required.");
    private static final Key<Secret> READ_TOKEN = Key.secret(
            "read_token",
            "It allows reading only, for a wall display or Prometheus. With it alone, nobody can command over HTTP.");
    private static final Key<Path> CERT_FILE = Key.of(
                    "cert_file", ValueType.path(), "A PEM certificate with its chain.")
            .required();
    private static final Key<Path> KEY_FILE = Key.of(
                    "key_file", ValueType.path(), "The certificate's unencrypted RSA or EC key.")
            .required();
    private static final Key<Section> TLS = Key.of(
                    "tls", ValueType.section(CERT_FILE, KEY_FILE), "Serves [HTTPS](console.md#token-and-tls).")
            .whenAbsent("plain HTTP");

    static final ValueType<Section> SECTION = ValueType.section(LISTEN, TOKEN, READ_TOKEN, TLS);

    private HttpReader() {}

    static HttpConfig read(Section http, List<String> warnings) {
        SECTION.read(http.asNode());
        Endpoint listen = LISTEN.get(http);
        Secret token = token(http, TOKEN);
        Secret readToken = token(http, READ_TOKEN);
        if (token != null && token.equals(readToken)) {
            throw http.error("'read_token' is the same as 'token', so it could command; give it a secret of its own");
        }
        HttpConfig.Tls tls = http.has(TLS.name()) ? tls(TLS.get(http)) : null;
        if (!listen.isLoopback()) {
            if (token == null && readToken == null) {
                throw LISTEN.node(http)
                        .error(
                                "anyone who reaches this address could command the instruments; set 'token' or 'token_file', or listen on 127.0.0.1");
            }
            if (Stream.of(token, readToken)
                    .anyMatch(secret -> secret != null && secret.reveal().length() < SHORTEST_SOUND_TOKEN)) {
                warnings.add(http.describe("a token under " + SHORTEST_SOUND_TOKEN + " characters can be guessed"));
            }
            if (tls == null) {
                warnings.add(http.describe("without 'tls', the token crosses the network in the clear"));
            }
        }
        return new HttpConfig(listen, token, tls, readToken);
    }

    private static @Nullable Secret token(Section http, Key<Secret> key) {
        Secret token = key.find(http).orElse(null);
        if (token != null && !HttpConfig.isToken(token)) {
            throw http.error(
                    token.reveal().isEmpty()
                            ? "the " + key.name() + " is empty"
                            : "a " + key.name() + " is " + HttpConfig.TOKEN_RULE);
        }
        return token;
    }

    /** A port alone means loopback, and not a host of that name. */
    private static Endpoint listen(Node node) {
        Endpoint usual = HttpConfig.DEFAULT_LISTEN;
        String text = node.text().matches("\\d+") ? usual.host() + ":" + node.text() : node.text();
        return Endpoint.parse(text, usual.port()).orElseThrow(() -> node.expected("host:port, like " + usual));
    }

    private static HttpConfig.Tls tls(Section tls) {
        String certificates = Pem.certificates(CERT_FILE.node(tls));
        return new HttpConfig.Tls(certificates, Pem.keyOf(certificates, KEY_FILE.node(tls)));
    }
}
