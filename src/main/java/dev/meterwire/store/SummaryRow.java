package dev.meterwire.store;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Map;

/**
 * The summaries of one step, for the points that were measured in it.
 *
 * @param ts when the step begins, in epoch milliseconds
 */
public record SummaryRow(long ts, Map<String, Summary> values) {
    private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();

    /** When the step that holds a moment begins: at a multiple of it since 1970, and for whole days at the zone's midnight. */
    public static long startOfStep(long ts, Duration step, ZoneId zone) {
        long millis = step.toMillis();
        if (millis % DAY_MILLIS != 0) {
            return Math.floorDiv(ts, millis) * millis;
        }
        long days = millis / DAY_MILLIS;
        long day = LocalDate.ofInstant(Instant.ofEpochMilli(ts), zone).toEpochDay();
        return LocalDate.ofEpochDay(Math.floorDiv(day, days) * days)
                .atStartOfDay(zone)
                .toInstant()
                .toEpochMilli();
    }
}
