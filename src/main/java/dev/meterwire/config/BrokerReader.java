package dev.meterwire.config;

import static dev.meterwire.mqtt.BrokerOptions.COMMANDS;
import static dev.meterwire.yaml.ValueType.duration;
import static dev.meterwire.yaml.ValueType.flag;
import static dev.meterwire.yaml.ValueType.integer;
import static dev.meterwire.yaml.ValueType.listOf;
import static dev.meterwire.yaml.ValueType.section;
import static dev.meterwire.yaml.ValueType.text;

import dev.meterwire.mqtt.BrokerConfig;
import dev.meterwire.mqtt.BrokerOptions;
import dev.meterwire.mqtt.Format;
import dev.meterwire.mqtt.Formats;
import dev.meterwire.mqtt.embedded.EmbeddedConfig;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Secret;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the brokers, and the embedded one. */
final class BrokerReader {
    private static final Pattern URL_FORM = Pattern.compile("(?i)(?:(mqtts?|tcp|ssl|tls)://)?([^@]*)");
    private static final String EMBEDDED_ID = "embedded";
    private static final int TLS_PORT = 8883;

    private static final Key<String> ID = Key.of(
                    "id",
                    ValueType.id(),
                    "Names its place in the store. Renaming or removing a broker gives up the readings that only it still lacks.")
            .orElse("main");
    private static final Key<String> URL =
            Key.of("url", text(), "`mqtt://host:1883` or `mqtts://host:8883`.").required();
    private static final Key<String> CLIENT_ID =
            Key.of("client_id", text(), "It must be unique at the broker.").whenAbsent("`meterwire-<agent id>-<id>`");
    private static final Key<Secret> USERNAME =
            Key.secret("username", "The user name. It is kept as secret as the password.");
    private static final Key<Secret> PASSWORD = Key.secret("password", "The password.");
    private static final Key<Duration> KEEP_ALIVE = Key.of(
                    "keep_alive",
                    duration("1s", "1h"),
                    "A link that has died silently is noticed after one and a half to two times this.")
            .orElse("30s");
    private static final Key<Integer> REPLAY_RATE = Key.of(
                    "replay_rate",
                    integer(0, 1_000_000),
                    "How many stored records a second are delivered, beyond the live ones; `0` for no limit.")
            .orElse("1000");
    private static final Key<Duration> MAX_BACKOFF = Key.of(
                    "max_backoff",
                    duration("100ms", "1h"),
                    "Waits between attempts to connect double from 1 s up to this, each cut at random by up to a half.")
            .orElse("15s");

    private static final Key<String> CA_FILE = Key.of(
                    "ca_file", text(Pem::certificates), "The authorities to trust, in PEM.")
            .whenAbsent("the JDK's");
    private static final Key<String> CERT_FILE =
            Key.of("cert_file", text(Pem::certificates), "The agent's own certificate, in PEM.");
    private static final Key<Secret> KEY_FILE =
            Key.of("key_file", text(Pem::key), "Its private key, in PEM and not encrypted.");
    private static final Key<Boolean> VERIFY_HOSTNAME = Key.of(
                    "verify_hostname", flag(), "Whether the broker's certificate must be for the name in `url`.")
            .orElse("true");
    private static final Key<List<String>> ALPN = Key.of(
            "alpn",
            listOf(text(BrokerReader::protocolName)),
            "The application protocols to offer, as [some hosted brokers](brokers.md#hosted-brokers) ask on port 443.");
    private static final Key<Section> TLS = Key.of(
            "tls", section(CA_FILE, CERT_FILE, KEY_FILE, VERIFY_HOSTNAME, ALPN), "Settings for an `mqtts://` URL.");

    private static final Key<Endpoint> LISTEN = Key.of(
                    "listen",
                    text(node -> Endpoint.parse(node.text(), EmbeddedConfig.DEFAULT_PORT)
                            .orElseThrow(() -> node.expected("host:port"))),
                    "Its address. Anywhere but loopback needs `users`.")
            .orElse("127.0.0.1:" + EmbeddedConfig.DEFAULT_PORT);
    private static final Key<String> USER =
            Key.of("username", text(), "The user's name.").required();
    private static final Key<List<Section>> USERS =
            Key.of("users", listOf(section(USER, PASSWORD)), "Who may connect. Each may read and command everything.");

    static final ValueType<Section> SECTION = Formats.section(join(
                    List.of(
                            ID,
                            URL,
                            CLIENT_ID,
                            USERNAME,
                            PASSWORD,
                            TLS,
                            COMMANDS,
                            KEEP_ALIVE,
                            REPLAY_RATE,
                            MAX_BACKOFF),
                    BrokerOptions.KEYS)
            .toArray(Key<?>[]::new));
    static final ValueType<Section> EMBEDDED = section(join(
            List.of(LISTEN, USERS, COMMANDS, KEEP_ALIVE, REPLAY_RATE, MAX_BACKOFF),
            Formats.all().get(0).keys()));

    private final String agent;
    private final List<String> warnings;
    private final UniqueNames ids = new UniqueNames();
    private final UniqueNames clients = new UniqueNames();

    BrokerReader(String agent, List<String> warnings) {
        this.agent = agent;
        this.warnings = warnings;
    }

    BrokerConfig broker(Node node) {
        Section broker = SECTION.read(node);
        Optional<Node> named = broker.find(ID.name());
        String id = named.isPresent() ? ids.claimId(named.get(), "broker") : ID.get(broker);
        if (named.isEmpty()) {
            ids.claim(id, node, "with several brokers, each needs an id");
        }
        Node url = URL.node(broker);
        // The text is not quoted back: it may hold a password.
        Matcher parts = URL_FORM.matcher(url.text());
        if (!parts.matches()) {
            throw url.error("give the user and password as 'username' and 'password', not in the URL");
        }
        boolean secure = parts.group(1) != null && !parts.group(1).matches("(?i)mqtt|tcp");
        Endpoint server = Endpoint.parse(parts.group(2), secure ? TLS_PORT : EmbeddedConfig.DEFAULT_PORT)
                .orElseThrow(() -> url.error("expected mqtt://host:port or mqtts://host:port"));
        if (!secure && broker.has(TLS.name())) {
            throw url.error("the 'tls' settings need an mqtts:// URL");
        }
        BrokerConfig config = session(broker, id, server, secure ? tls(TLS.get(broker)) : null, login(broker));
        clients.claim(
                server + " " + config.clientId(),
                url,
                "two brokers have one address and client_id, and would throw each other out");
        return config;
    }

    EmbeddedConfig embedded(Section broker) {
        EMBEDDED.read(broker.asNode());
        if (ids.isTaken(EMBEDDED_ID)) {
            throw broker.error("the id '" + EMBEDDED_ID + "' belongs to this broker; give the other one another");
        }
        Endpoint listen = LISTEN.get(broker);
        Map<String, Secret> users = new HashMap<>();
        for (Section user : USERS.get(broker)) {
            Secret password = PASSWORD.find(user)
                    .filter(secret -> !secret.reveal().isEmpty())
                    .orElseThrow(() -> user.error("'password' is missing"));
            users.put(USER.get(user), password);
        }
        if (!listen.isLoopback() && users.isEmpty()) {
            throw LISTEN.node(broker)
                    .error(
                            "anyone who reaches this address could command the instruments; list 'users', or listen on 127.0.0.1");
        }
        return new EmbeddedConfig(listen, users, session(broker, EMBEDDED_ID, listen, null, null));
    }

    private BrokerConfig session(
            Section broker,
            String id,
            Endpoint server,
            BrokerConfig.@Nullable Tls tls,
            BrokerConfig.@Nullable Login login) {
        Format format = Formats.KEY.get(broker);
        return new BrokerConfig(
                id,
                server,
                tls,
                login,
                CLIENT_ID.find(broker).orElse("meterwire-" + agent + "-" + id),
                KEEP_ALIVE.get(broker),
                !COMMANDS.get(broker).equals("false"),
                REPLAY_RATE.get(broker),
                MAX_BACKOFF.get(broker),
                format.name(),
                format.configure(broker, agent),
                broker.fingerprint(),
                BrokerOptions.read(broker));
    }

    private static BrokerConfig.@Nullable Login login(Section broker) {
        Optional<Secret> password = PASSWORD.find(broker);
        Optional<Secret> username = USERNAME.find(broker);
        if (password.isPresent() && username.isEmpty()) {
            throw broker.error("a password needs a 'username'");
        }
        return username.map(name -> new BrokerConfig.Login(name, password.orElse(null)))
                .orElse(null);
    }

    private BrokerConfig.Tls tls(Section tls) {
        if (CERT_FILE.isGiven(tls) != KEY_FILE.isGiven(tls)) {
            throw tls.error("a client certificate needs both cert_file and key_file");
        }
        boolean verify = VERIFY_HOSTNAME.get(tls);
        if (!verify) {
            warnings.add(tls.describe(
                    "without verify_hostname, any certificate from the same authority is taken for this broker's"));
        }
        return new BrokerConfig.Tls(
                CA_FILE.find(tls).orElse(null),
                CERT_FILE.find(tls).orElse(null),
                KEY_FILE.find(tls).orElse(null),
                verify,
                ALPN.get(tls));
    }

    private static String protocolName(Node node) {
        if (!node.text().matches("[!-~]{1,255}")) {
            throw node.expected("the name of a protocol, such as x-amzn-mqtt-ca");
        }
        return node.text();
    }

    private static List<Key<?>> join(List<Key<?>> first, List<Key<?>> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
