package dev.meterwire.yaml;

import dev.meterwire.event.Typed;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times and sizes as people type them: {@code 200ms}, {@code 0,5 s}, {@code 1.5GB}. */
public final class Quantities {
    static final Map<String, Long> NANOS = units(Map.of(
            "ms msec мс", TimeUnit.MILLISECONDS.toNanos(1),
            "s sec second seconds с сек", TimeUnit.SECONDS.toNanos(1),
            "m min minute minutes мин", TimeUnit.MINUTES.toNanos(1),
            "h hour hours ч", TimeUnit.HOURS.toNanos(1),
            "d day days сут", TimeUnit.DAYS.toNanos(1)));
    static final Map<String, Long> BYTES = units(Map.of(
            "b",
            1L,
            "k kb кб",
            1_000L,
            "m mb мб",
            1_000_000L,
            "g gb гб",
            1_000_000_000L,
            "ki kib",
            1L << 10,
            "mi mib",
            1L << 20,
            "gi gib",
            1L << 30));

    private static final Pattern QUANTITY = Pattern.compile("(\\d{1,15}(?:[.,]\\d{1,9})?|[.,]\\d{1,9})\\h*(\\p{L}*)");
    private static final double LARGEST = 1e18;

    private Quantities() {}

    public static Optional<Duration> duration(String text) {
        return scaled(text, NANOS).map(Duration::ofNanos);
    }

    /** In bytes. KB, MB and GB are powers of 1000; KiB, MiB and GiB of 1024. */
    public static Optional<Long> size(String text) {
        return scaled(text, BYTES);
    }

    private static Optional<Long> scaled(String text, Map<String, Long> units) {
        Matcher matcher = QUANTITY.matcher(Typed.clean(text).toLowerCase(Locale.ROOT));
        if (!matcher.matches()) {
            return Optional.empty();
        }
        double number = Double.parseDouble(matcher.group(1).replace(',', '.'));
        long unit = units.getOrDefault(matcher.group(2), 0L);
        boolean understood = unit > 0 || (number == 0 && matcher.group(2).isEmpty());
        return understood && number * unit < LARGEST ? Optional.of(Math.round(number * unit)) : Optional.empty();
    }

    /** Each entry names the spellings of one unit, with spaces between them. */
    private static Map<String, Long> units(Map<String, Long> spellings) {
        Map<String, Long> units = new HashMap<>();
        spellings.forEach((names, factor) -> List.of(names.split(" ")).forEach(name -> units.put(name, factor)));
        return Map.copyOf(units);
    }
}
