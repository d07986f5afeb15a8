package dev.meterwire.config;

import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Secret;
import dev.meterwire.web.HttpConfig;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import java.util.List;

/** Reads the section {@code http}. */
final class HttpReader {
    private static final int SHORTEST_SOUND_TOKEN = 16;

    private HttpReader() {}

    static HttpConfig read(Section http, List<String> warnings) {
        http.allow("listen", "token", "token_file", "tls");
        Endpoint listen = http.find("listen").map(HttpReader::listen).orElse(HttpConfig.DEFAULT_LISTEN);
        Secret token = http.secret("token").orElse(null);
        if (token != null && !HttpConfig.isToken(token)) {
            throw http.error(token.reveal().isEmpty() ? "the token is empty" : "a token is " + HttpConfig.TOKEN_RULE);
        }
        HttpConfig.Tls tls = http.has("tls") ? tls(http.section("tls")) : null;
        if (!listen.isLoopback()) {
            if (token == null) {
                throw http.require("listen")
                        .error(
                                "anyone who reaches this address could command the instruments; set 'token' or 'token_file', or listen on 127.0.0.1");
            }
            if (token.reveal().length() < SHORTEST_SOUND_TOKEN) {
                warnings.add(http.describe("a token under " + SHORTEST_SOUND_TOKEN + " characters can be guessed"));
            }
            if (tls == null) {
                warnings.add(http.describe("without 'tls', the token crosses the network in the clear"));
            }
        }
        return new HttpConfig(listen, token, tls);
    }

    /** A port alone means loopback, and not a host of that name. */
    private static Endpoint listen(Node node) {
        Endpoint usual = HttpConfig.DEFAULT_LISTEN;
        String text = node.text().matches("\\d+") ? usual.host() + ":" + node.text() : node.text();
        return Endpoint.parse(text, usual.port()).orElseThrow(() -> node.expected("host:port, like " + usual));
    }

    private static HttpConfig.Tls tls(Section tls) {
        tls.allow("cert_file", "key_file");
        String certificates = Pem.certificates(tls.require("cert_file"));
        return new HttpConfig.Tls(certificates, Pem.keyOf(certificates, tls.require("key_file")));
    }
}
