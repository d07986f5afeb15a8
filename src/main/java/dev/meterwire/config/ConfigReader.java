package dev.meterwire.config;

import static dev.meterwire.yaml.ValueType.entries;

import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.FailsafeRule;
import dev.meterwire.line.LineConfig;
import dev.meterwire.mqtt.BrokerConfig;
import dev.meterwire.mqtt.embedded.EmbeddedConfig;
import dev.meterwire.process.ProcessConfig;
import dev.meterwire.store.StoreConfig;
import dev.meterwire.web.HttpConfig;
import dev.meterwire.yaml.JsonSchema;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Mistakes;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Reads the top of the file, and checks what concerns more than one of its parts. */
public final class ConfigReader {
    private static final int MAX_LINES = 2048;
    private static final int MAX_BROKERS = 16;

    private static final Key<Section> AGENT = Key.of("agent", AgentReader.SECTION, "The agent's name and its store.");
    private static final Key<List<Node>> BROKERS = Key.of(
                    "brokers", entries(BrokerReader.SECTION, MAX_BROKERS), "The MQTT brokers to deliver to.")
            .whenAbsent("the embedded broker alone");
    private static final Key<Section> EMBEDDED = Key.of(
                    "embedded_broker", BrokerReader.EMBEDDED, "A broker inside the agent.")
            .whenAbsent("it runs only if there are no `brokers`");
    private static final Key<Section> HTTP = Key.of(
                    "http", HttpReader.SECTION, "The [console, API and metrics](console.md).")
            .whenAbsent("nothing listens");
    private static final Key<List<Node>> LINES = Key.of(
                    "lines", entries(LineReader.SECTION, MAX_LINES), "The ports, each with its instruments.")
            .required();

    /** The declaration of the whole file. */
    public static final ValueType<Section> FILE =
            ValueType.section(AGENT, BROKERS, EMBEDDED, HTTP, LINES, ProcessReader.MIXERS, ProcessReader.ALARMS);

    private ConfigReader() {}

    /**
     * @param file is where a relative {@code data_dir} starts
     * @throws dev.meterwire.yaml.ConfigException with every mistake that can be found
     */
    public static Config read(Section root, Path file) {
        return Mistakes.inFile(root, FILE, section -> parts(section, file));
    }

    /** The file's JSON Schema, with the keys of any plugin's models and formats. */
    public static String schema() {
        return JsonSchema.print(JsonSchema.of("meterwire configuration", FILE));
    }

    /** Each part is read even if another is wrong, so that the mistakes of all are reported together. */
    private static Config parts(Section root, Path file) {
        Mistakes mistakes = new Mistakes();
        List<String> warnings = new ArrayList<>();
        String id = mistakes.attempt(() -> AgentReader.id(AGENT.get(root))).orElse("gateway");
        Optional<StoreConfig> store = mistakes.attempt(() -> AgentReader.store(AGENT.get(root), file));

        BrokerReader brokerReader = new BrokerReader(id, warnings);
        Optional<List<BrokerConfig>> brokers =
                mistakes.attempt(() -> Mistakes.each(BROKERS.get(root), brokerReader::broker));
        Optional<EmbeddedConfig> embedded = brokers.filter(List::isEmpty).isPresent() || root.has(EMBEDDED.name())
                ? mistakes.attempt(() -> brokerReader.embedded(root.section(EMBEDDED.name())))
                : Optional.empty();
        Optional<HttpConfig> http = root.has(HTTP.name())
                ? mistakes.attempt(() -> HttpReader.read(root.section(HTTP.name()), warnings))
                : Optional.empty();
        Optional<List<LineConfig>> lines = mistakes.attempt(() -> lines(root, warnings));
        Optional<ProcessConfig> process = lines.flatMap(read -> mistakes.attempt(() -> ProcessReader.read(root, read)));
        mistakes.throwIfAny();

        Config config = new Config(
                id,
                store.orElseThrow(),
                brokers.orElseThrow(),
                embedded.orElse(null),
                http.orElse(null),
                lines.orElseThrow(),
                List.of(),
                process.orElseThrow());
        warnOfIdleFailsafes(config, file, warnings);
        return config.withWarnings(warnings);
    }

    private static List<LineConfig> lines(Section root, List<String> warnings) {
        List<LineConfig> lines = Mistakes.each(LINES.get(root), new LineReader(warnings)::line);
        if (lines.isEmpty()) {
            throw LINES.node(root).error("list at least one line");
        }
        return lines;
    }

    private static void warnOfIdleFailsafes(Config config, Path file, List<String> warnings) {
        String guarded = guardedDevices(config, rule -> true);
        String byBroker = guardedDevices(config, rule -> rule.watch() == FailsafeRule.Watch.BROKER);
        List<BrokerConfig> commanding =
                config.allBrokers().stream().filter(BrokerConfig::commands).toList();
        Optional<BrokerConfig> local = commanding.stream()
                .filter(broker -> !config.brokers().contains(broker)
                        || broker.server().isLoopback()
                        || broker.server().host().equalsIgnoreCase(AgentReader.hostName()))
                .findFirst();
        if (!byBroker.isEmpty() && local.isPresent()) {
            warnings.add(
                    "%s: the failsafe of %s will never fire for a network outage: broker %s is on this host, and so stays reachable; use 'watch: heartbeat'"
                            .formatted(file, byBroker, local.get().id()));
        } else if (!guarded.isEmpty() && commanding.isEmpty()) {
            warnings.add("%s: the failsafe of %s will fire and hold for ever: no broker may command"
                    .formatted(file, guarded));
        }
    }

    private static String guardedDevices(Config config, Predicate<FailsafeRule> kind) {
        return config.lines().stream()
                .flatMap(line -> line.devices().stream())
                .filter(device -> device.failsafe() != null && kind.test(device.failsafe()))
                .map(DeviceConfig::id)
                .collect(Collectors.joining(", "));
    }
}
