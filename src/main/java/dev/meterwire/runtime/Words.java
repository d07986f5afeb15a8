package dev.meterwire.runtime;

import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Quantities and causes as people read them. */
public final class Words {
    private Words() {}

    /** In the largest unit that keeps it whole, as the configuration takes it: 150ms, 30s, 5m. */
    public static String duration(Duration duration) {
        long millis = duration.toMillis();
        if (millis == 0 || millis % 1000 != 0) {
            return millis + "ms";
        }
        long seconds = millis / 1000;
        if (seconds % 60 != 0) {
            return seconds + "s";
        }
        if (seconds % 3600 != 0) {
            return seconds / 60 + "m";
        }
        return seconds % 86_400 != 0 ? seconds / 3600 + "h" : seconds / 86_400 + "d";
    }

    /** The failure's message, or its kind if it has none. */
    public static String cause(Throwable failure) {
        String message = failure.getMessage();
        return message == null || message.isBlank() ? failure.getClass().getSimpleName() : message;
    }

    /** "; did you mean 'x'?" for the known word nearest to a mistyped one, or else a list of the known words. */
    public static String suggestion(String typed, Collection<String> known) {
        String word = typed.substring(0, Math.min(typed.length(), 64)).toLowerCase(Locale.ROOT);
        Optional<String> nearest = known.stream().sorted().min(Comparator.comparingInt(other -> distance(word, other)));
        if (nearest.isEmpty()) {
            return "";
        }
        if (distance(word, nearest.get()) <= Math.max(2, word.length() / 2) || known.size() > 20) {
            return "; did you mean '" + nearest.get() + "'?";
        }
        return "; known here: " + String.join(", ", new TreeSet<>(known));
    }

    /** Levenshtein's distance. */
    private static int distance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 1; i <= from.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.length(); j++) {
                int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[to.length()];
    }
}
