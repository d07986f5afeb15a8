package dev.meterwire.config;

import static dev.meterwire.yaml.ValueType.duration;
import static dev.meterwire.yaml.ValueType.either;

import dev.meterwire.runtime.Words;
import dev.meterwire.store.HistoryConfig;
import dev.meterwire.store.StoreConfig;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import dev.meterwire.yaml.YamlFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Reads {@code agent.history}. */
public final class HistoryReader {
    private static final ValueType<Duration> KEPT = either(
            ValueType.oneOf(List.of("off"), List.of("false", "no")).readBy(node -> {
                if (node.flag()) {
                    throw node.expected("a time, or off");
                }
                return Duration.ZERO;
            }),
            duration("0ms", "10000d"));

    private static final Key<Duration> READINGS = Key.of(
                    "readings", KEPT, "How long each reading is kept; `off` or `0` for not at all.")
            .orElse(Words.duration(HistoryConfig.DEFAULT.readings()));
    private static final Key<Duration> MINUTES = Key.of("minutes", KEPT, "The same for the summary of each minute.")
            .orElse(Words.duration(HistoryConfig.DEFAULT.minutes()));
    private static final Key<Duration> HOURS = Key.of("hours", KEPT, "The same for the summary of each hour.")
            .orElse(Words.duration(HistoryConfig.DEFAULT.hours()));

    static final Key<HistoryConfig> KEY = Key.of(
                    "history",
                    either(
                            ValueType.flag().map(on -> on ? HistoryConfig.DEFAULT : HistoryConfig.OFF),
                            ValueType.section(READINGS, MINUTES, HOURS).map(HistoryReader::read)),
                    "How long the [history](history.md) is kept. `false` keeps none, and deletes what there is.")
            .orElse("true");

    private HistoryReader() {}

    /** The store that a configuration file names. It reads only the section {@code agent}, and so needs no secret. */
    public static StoreConfig storeOf(Path file) {
        return AgentReader.store(YamlFile.read(file).section("agent"), file);
    }

    private static HistoryConfig read(Section history) {
        return new HistoryConfig(READINGS.get(history), MINUTES.get(history), HOURS.get(history));
    }
}
