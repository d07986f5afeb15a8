package dev.meterwire.cli;

import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Moments on this computer's clock face. */
final class Times {
    private static final DateTimeFormatter OF_DAY = format("HH:mm:ss.SSS");
    private static final DateTimeFormatter DATED = format("uuuu-MM-dd HH:mm:ss");

    private Times() {}

    static String ofDay(long epochMillis) {
        return OF_DAY.format(Instant.ofEpochMilli(epochMillis));
    }

    static String dated(long epochMillis) {
        return DATED.format(Instant.ofEpochMilli(epochMillis));
    }

    private static DateTimeFormatter format(String pattern) {
        return DateTimeFormatter.ofPattern(pattern, Locale.ROOT).withZone(ZoneId.systemDefault());
    }
}
