package dev.meterwire.config;

import dev.meterwire.mqtt.BrokerConfig;
import dev.meterwire.mqtt.Format;
import dev.meterwire.mqtt.Formats;
import dev.meterwire.mqtt.embedded.EmbeddedConfig;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Secret;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the brokers, and the embedded one. */
final class BrokerReader {
    private static final List<String> SESSION_KEYS =
            List.of("format", "commands", "keep_alive", "replay_rate", "max_backoff");
    private static final List<String> KEYS =
            List.of("id", "url", "client_id", "username", "username_file", "password", "password_file", "tls");
    private static final Pattern URL = Pattern.compile("(?i)(?:(mqtts?|tcp|ssl|tls)://)?([^@]*)");
    private static final String EMBEDDED_ID = "embedded";
    private static final int TLS_PORT = 8883;
    private static final Duration DEFAULT_KEEP_ALIVE = Duration.ofSeconds(30);
    private static final Duration DEFAULT_MAX_BACKOFF = Duration.ofSeconds(15);
    private static final int DEFAULT_REPLAY_RATE = 1000;

    private final String agent;
    private final List<String> warnings;
    private final UniqueNames ids = new UniqueNames();
    private final UniqueNames clients = new UniqueNames();

    BrokerReader(String agent, List<String> warnings) {
        this.agent = agent;
        this.warnings = warnings;
    }

    BrokerConfig broker(Node node) {
        Section broker = node.section();
        Format format = format(broker);
        broker.allow(keys(KEYS, format));
        Optional<Node> named = broker.find("id");
        String id = named.isPresent() ? ids.claimId(named.get(), "broker") : "main";
        if (named.isEmpty()) {
            ids.claim(id, node, "with several brokers, each needs an id");
        }
        Node url = broker.require("url");
        // The text is not quoted back: it may hold a password.
        Matcher parts = URL.matcher(url.text());
        if (!parts.matches()) {
            throw url.error("give the user and password as 'username' and 'password', not in the URL");
        }
        boolean secure = parts.group(1) != null && !parts.group(1).matches("(?i)mqtt|tcp");
        Endpoint server = Endpoint.parse(parts.group(2), secure ? TLS_PORT : EmbeddedConfig.DEFAULT_PORT)
                .orElseThrow(() -> url.error("expected mqtt://host:port or mqtts://host:port"));
        if (!secure && broker.has("tls")) {
            throw url.error("the 'tls' settings need an mqtts:// URL");
        }
        BrokerConfig config =
                session(broker, id, server, secure ? tls(broker.section("tls")) : null, login(broker), format);
        clients.claim(
                server + " " + config.clientId(),
                url,
                "two brokers have one address and client_id, and would throw each other out");
        return config;
    }

    EmbeddedConfig embedded(Section broker) {
        Format format = Formats.all().get(0);
        List<String> keys = keys(List.of("listen", "users"), format);
        keys.remove("format");
        broker.allow(keys);
        if (ids.isTaken(EMBEDDED_ID)) {
            throw broker.error("the id '" + EMBEDDED_ID + "' belongs to this broker; give the other one another");
        }
        Endpoint listen = broker.find("listen")
                .map(node -> Endpoint.parse(node.text(), EmbeddedConfig.DEFAULT_PORT)
                        .orElseThrow(() -> node.expected("host:port")))
                .orElse(new Endpoint("127.0.0.1", EmbeddedConfig.DEFAULT_PORT));
        Map<String, Secret> users = new HashMap<>();
        for (Node entry : broker.find("users").map(Node::list).orElse(List.of())) {
            Section user = entry.section().allow("username", "password", "password_file");
            Secret password = user.secret("password")
                    .filter(secret -> !secret.reveal().isEmpty())
                    .orElseThrow(() -> user.error("'password' is missing"));
            users.put(user.require("username").text(), password);
        }
        if (!listen.isLoopback() && users.isEmpty()) {
            throw broker.require("listen")
                    .error(
                            "anyone who reaches this address could command the instruments; list 'users', or listen on 127.0.0.1");
        }
        return new EmbeddedConfig(listen, users, session(broker, EMBEDDED_ID, listen, null, null, format));
    }

    private BrokerConfig session(
            Section broker,
            String id,
            Endpoint server,
            BrokerConfig.@Nullable Tls tls,
            BrokerConfig.@Nullable Login login,
            Format format) {
        return new BrokerConfig(
                id,
                server,
                tls,
                login,
                broker.find("client_id").map(Node::text).orElse("meterwire-" + agent + "-" + id),
                broker.find("keep_alive")
                        .map(node -> node.duration(Duration.ofSeconds(1), Duration.ofHours(1)))
                        .orElse(DEFAULT_KEEP_ALIVE),
                broker.find("commands").map(Node::flag).orElse(true),
                broker.find("replay_rate")
                        .map(node -> node.integer(0, 1_000_000))
                        .orElse(DEFAULT_REPLAY_RATE),
                broker.find("max_backoff")
                        .map(node -> node.duration(Duration.ofMillis(100), Duration.ofHours(1)))
                        .orElse(DEFAULT_MAX_BACKOFF),
                format.name(),
                format.configure(broker, agent),
                broker.fingerprint());
    }

    private static Format format(Section broker) {
        List<String> names = Formats.all().stream().map(Format::name).toList();
        return Formats.all()
                .get(broker.find("format")
                        .map(node -> names.indexOf(node.oneOf(names)))
                        .orElse(0));
    }

    private static List<String> keys(List<String> own, Format format) {
        return Stream.of(own, SESSION_KEYS, format.options())
                .flatMap(Collection::stream)
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private static BrokerConfig.@Nullable Login login(Section broker) {
        Optional<Secret> password = broker.secret("password");
        Optional<Secret> username = broker.secret("username");
        if (password.isPresent() && username.isEmpty()) {
            throw broker.error("a password needs a 'username'");
        }
        return username.map(name -> new BrokerConfig.Login(name, password.orElse(null)))
                .orElse(null);
    }

    private BrokerConfig.Tls tls(Section tls) {
        tls.allow("ca_file", "cert_file", "key_file", "verify_hostname");
        if (tls.find("cert_file").isPresent() != tls.find("key_file").isPresent()) {
            throw tls.error("a client certificate needs both cert_file and key_file");
        }
        boolean verify = tls.find("verify_hostname").map(Node::flag).orElse(true);
        if (!verify) {
            warnings.add(tls.describe(
                    "without verify_hostname, any certificate from the same authority is taken for this broker's"));
        }
        return new BrokerConfig.Tls(
                tls.find("ca_file").map(Pem::certificates).orElse(null),
                tls.find("cert_file").map(Pem::certificates).orElse(null),
                tls.find("key_file").map(Pem::key).orElse(null),
                verify);
    }
}
