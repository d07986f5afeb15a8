package dev.meterwire.store;

import java.time.Duration;
import java.util.Collections;
import java.util.List;

/**
 * How long the history keeps each of its grains; zero for not at all. Changes of state are kept as long as the longest.
 *
 * @param readings every poll
 * @param minutes a summary for each minute
 * @param hours a summary for each hour
 */
public record HistoryConfig(Duration readings, Duration minutes, Duration hours) {
    public static final HistoryConfig DEFAULT =
            new HistoryConfig(Duration.ofHours(24), Duration.ofDays(31), Duration.ofDays(731));
    public static final HistoryConfig OFF = new HistoryConfig(Duration.ZERO, Duration.ZERO, Duration.ZERO);

    public boolean isOn() {
        return !equals(OFF);
    }

    Duration keeps(HistoryTable table) {
        return switch (table) {
            case POLLS -> readings;
            case MINUTES -> minutes;
            case HOURS -> hours;
            case STATES -> Collections.max(List.of(readings, minutes, hours));
        };
    }

    boolean has(HistoryTable table) {
        return !keeps(table).isZero();
    }
}
