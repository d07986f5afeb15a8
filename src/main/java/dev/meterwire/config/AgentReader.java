package dev.meterwire.config;

import static dev.meterwire.yaml.ValueType.duration;
import static dev.meterwire.yaml.ValueType.either;
import static dev.meterwire.yaml.ValueType.oneOf;
import static dev.meterwire.yaml.ValueType.path;
import static dev.meterwire.yaml.ValueType.size;

import dev.meterwire.event.Ids;
import dev.meterwire.runtime.Words;
import dev.meterwire.store.StoreConfig;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Reads the section {@code agent}. */
final class AgentReader {
    private static final Key<String> ID = Key.of("id", ValueType.id(), "The agent's name, which stands in every topic.")
            .whenAbsent("the host name");
    private static final Key<Path> DATA_DIR = Key.of(
                    "data_dir", path(), "The store's folder. Each agent needs its own.")
            .whenAbsent("`data`, beside this file");
    private static final Key<Long> STORE_LIMIT = Key.of(
                    "store_limit",
                    size().readBy(AgentReader::storeLimit),
                    "The database's largest size, history included, and at least `64KB`. Its logs and a reserve take about 7 MB more. Lowering it does not shrink the file.")
            .orElse("1GB");
    private static final Key<Duration> STORE_SYNC = Key.of(
                    "store_sync",
                    either(oneOf("always").map(always -> Duration.ZERO), duration("0ms", "1h")),
                    "How often the store is forced to the disk. It bounds [what a power cut loses](guarantees.md#what-a-crash-can-lose).")
            .orElse(Words.duration(StoreConfig.DEFAULT_SYNC));
    private static final Key<Duration> ARCHIVE_RETENTION = Key.of(
                    "archive_retention",
                    duration("0ms", "10000d"),
                    "How long delivered archive records stay, for brokers that are added later.")
            .orElse(Words.duration(StoreConfig.DEFAULT_ARCHIVE_RETENTION));

    static final ValueType<Section> SECTION =
            ValueType.section(ID, DATA_DIR, STORE_LIMIT, STORE_SYNC, ARCHIVE_RETENTION, HistoryReader.KEY);

    private AgentReader() {}

    static String id(Section agent) {
        return ID.find(agent).orElseGet(AgentReader::hostName);
    }

    static Path dataDir(Section agent, Path file) {
        return DATA_DIR.find(agent).orElse(file.toAbsolutePath().normalize().resolveSibling("data"));
    }

    static StoreConfig store(Section agent, Path file) {
        return new StoreConfig(
                dataDir(agent, file),
                STORE_LIMIT.get(agent),
                STORE_SYNC.get(agent),
                ARCHIVE_RETENTION.get(agent),
                HistoryReader.KEY.get(agent));
    }

    private static long storeLimit(Node node) {
        if (node.size() < StoreConfig.SMALLEST_LIMIT) {
            throw node.expected("at least 64KB");
        }
        return node.size();
    }

    /** Without asking a name server, which a gateway may not reach at boot. */
    static String hostName() {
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
