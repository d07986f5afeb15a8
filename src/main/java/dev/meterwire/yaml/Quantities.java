package dev.meterwire.yaml;

import dev.meterwire.event.Typed;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times and sizes as people type them: {@code 200ms}, {@code 0,5 s}, {@code 1.5GB}. */
public final class Quantities {
    private static final Pattern QUANTITY = Pattern.compile("(\\d{1,15}(?:[.,]\\d{1,9})?|[.,]\\d{1,9})\\h*(\\p{L}*)");
    private static final double LARGEST = 1e18;

    private Quantities() {}

    public static Optional<Duration> duration(String text) {
        return scaled(text, Quantities::nanosIn).map(Duration::ofNanos);
    }

    /** In bytes. KB, MB and GB are powers of 1000; KiB, MiB and GiB of 1024. */
    public static Optional<Long> size(String text) {
        return scaled(text, Quantities::bytesIn);
    }

    private static Optional<Long> scaled(String text, ToLongFunction<String> units) {
        Matcher matcher = QUANTITY.matcher(Typed.clean(text).toLowerCase(Locale.ROOT));
        if (!matcher.matches()) {
            return Optional.empty();
        }
        double number = Double.parseDouble(matcher.group(1).replace(',', '.'));
        long unit = units.applyAsLong(matcher.group(2));
        boolean understood = unit > 0 || (number == 0 && matcher.group(2).isEmpty());
        return understood && number * unit < LARGEST ? Optional.of(Math.round(number * unit)) : Optional.empty();
    }

    private static long nanosIn(String unit) {
        return switch (unit) {
            case "ms", "msec", "мс" -> TimeUnit.MILLISECONDS.toNanos(1);
            case "s", "sec", "second", "seconds", "с", "сек" -> TimeUnit.SECONDS.toNanos(1);
            case "m", "min", "minute", "minutes", "мин" -> TimeUnit.MINUTES.toNanos(1);
            case "h", "hour", "hours", "ч" -> TimeUnit.HOURS.toNanos(1);
            case "d", "day", "days", "сут" -> TimeUnit.DAYS.toNanos(1);
            default -> 0;
        };
    }

    private static long bytesIn(String unit) {
        return switch (unit) {
            case "b" -> 1;
            case "k", "kb", "кб" -> 1_000;
            case "m", "mb", "мб" -> 1_000_000;
            case "g", "gb", "гб" -> 1_000_000_000;
            case "ki", "kib" -> 1L << 10;
            case "mi", "mib" -> 1L << 20;
            case "gi", "gib" -> 1L << 30;
            default -> 0;
        };
    }
}
