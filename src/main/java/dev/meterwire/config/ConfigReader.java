package dev.meterwire.config;

import dev.meterwire.event.Ids;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.mqtt.BrokerConfig;
import dev.meterwire.mqtt.embedded.EmbeddedConfig;
import dev.meterwire.store.StoreConfig;
import dev.meterwire.web.HttpConfig;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Reads the top of the file, and checks what concerns more than one of its parts. */
public final class ConfigReader {
    private static final int MAX_LINES = 256;
    private static final int MAX_BROKERS = 16;

    private ConfigReader() {}

    /** @param file is where a relative {@code data_dir} starts */
    public static Config read(Section root, Path file) {
        root.allow("agent", "brokers", "embedded_broker", "http", "lines");
        Section agent = root.section("agent").allow("id", "data_dir", "store_limit", "store_sync", "archive_retention");
        String id = agent.find("id").map(UniqueNames::id).orElseGet(ConfigReader::hostName);
        List<String> warnings = new ArrayList<>();

        BrokerReader brokerReader = new BrokerReader(id, warnings);
        List<BrokerConfig> brokers = atMost(MAX_BROKERS, root.find("brokers")).stream()
                .map(brokerReader::broker)
                .toList();
        EmbeddedConfig embedded = brokers.isEmpty() || root.has("embedded_broker")
                ? brokerReader.embedded(root.section("embedded_broker"))
                : null;

        HttpConfig http = root.has("http") ? HttpReader.read(root.section("http"), warnings) : null;
        LineReader lineReader = new LineReader(warnings);
        List<LineConfig> lines = atMost(MAX_LINES, Optional.of(root.require("lines"))).stream()
                .map(lineReader::line)
                .toList();
        if (lines.isEmpty()) {
            throw root.require("lines").error("list at least one line");
        }
        Config config = new Config(id, store(agent, file), brokers, embedded, http, lines, List.of());
        warnOfIdleFailsafes(config, file, warnings);
        return new Config(id, config.store(), brokers, embedded, http, lines, warnings);
    }

    static Path dataDir(Section agent, Path file) {
        return agent.find("data_dir")
                .map(Node::path)
                .orElse(file.toAbsolutePath().normalize().resolveSibling("data"));
    }

    private static StoreConfig store(Section agent, Path file) {
        long limit = agent.find("store_limit").map(Node::size).orElse(StoreConfig.DEFAULT_LIMIT);
        if (limit < StoreConfig.SMALLEST_LIMIT) {
            throw agent.require("store_limit").expected("at least 64KB");
        }
        return new StoreConfig(
                dataDir(agent, file),
                limit,
                agent.find("store_sync")
                        .map(node -> node.word().equals("always")
                                ? Duration.ZERO
                                : node.duration(Duration.ZERO, Duration.ofHours(1)))
                        .orElse(StoreConfig.DEFAULT_SYNC),
                agent.find("archive_retention")
                        .map(node -> node.duration(Duration.ZERO, Duration.ofDays(10_000)))
                        .orElse(StoreConfig.DEFAULT_ARCHIVE_RETENTION));
    }

    private static void warnOfIdleFailsafes(Config config, Path file, List<String> warnings) {
        String guarded = config.lines().stream()
                .flatMap(line -> line.devices().stream())
                .filter(device -> device.failsafe() != null)
                .map(DeviceConfig::id)
                .collect(Collectors.joining(", "));
        List<BrokerConfig> commanding =
                config.allBrokers().stream().filter(BrokerConfig::commands).toList();
        Optional<BrokerConfig> local = commanding.stream()
                .filter(broker -> !config.brokers().contains(broker)
                        || broker.server().isLoopback()
                        || broker.server().host().equalsIgnoreCase(hostName()))
                .findFirst();
        if (!guarded.isEmpty() && local.isPresent()) {
            warnings.add(
                    "%s: the failsafe of %s will never fire for a network outage: broker %s is on this host, and so stays reachable"
                            .formatted(file, guarded, local.get().id()));
        } else if (!guarded.isEmpty() && commanding.isEmpty()) {
            warnings.add("%s: the failsafe of %s will fire and hold for ever: no broker may command"
                    .formatted(file, guarded));
        }
    }

    private static List<Node> atMost(int limit, Optional<Node> list) {
        List<Node> items = list.map(Node::list).orElse(List.of());
        if (items.size() > limit) {
            throw list.orElseThrow().error("more entries than the limit of " + limit);
        }
        return items;
    }

    /** Without asking a name server, which a gateway may not reach at boot. */
    private static String hostName() {
        String name;
        try {
            Path kernel = Path.of("/proc/sys/kernel/hostname");
            name = Files.exists(kernel) ? String.join("", Files.readAllLines(kernel)) : System.getenv("COMPUTERNAME");
            name = name != null ? name : InetAddress.getLocalHost().getHostName();
        } catch (IOException e) {
            name = "";
        }
        return Ids.isSafe(name) ? name : "gateway";
    }
}
