package dev.meterwire.runtime;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A unit of flow, as controllers' labels give it. Standard and normal conditions are not told apart.
 *
 * @param amount the unit of what passes, such as "cm³" for sccm
 * @param size of that unit, in cm³, or in grams if it is a mass
 * @param seconds of the unit's time
 */
public record FlowUnit(String amount, double size, boolean isMass, int seconds) {
    private static final Map<String, String> ABBREVIATIONS = Map.of(
            "sccm", "cm3/min", "ccm", "cm3/min", "sccs", "cm3/s", "slm", "l/min", "slpm", "l/min", "lpm", "l/min",
            "nlpm", "l/min", "slph", "l/h", "scfm", "ft3/min", "scfh", "ft3/h");

    /** The "n" or "s" of normal or standard conditions stands before the amount or after it. */
    private static final Pattern FORM =
            Pattern.compile("(?:[ns]|std|н|ст)?(cm3|cc|см3|ml|мл|l|л|dm3|дм3|m3|м3|ft3|g|г|kg|кг)[ns]?/(\\p{L}+)");

    /** Empty for a pressure, or a unit that is not known. */
    public static Optional<FlowUnit> parse(String unit) {
        String plain = unit.toLowerCase(Locale.ROOT).replace('³', '3').replaceAll("[ .]", "");
        Matcher parts = FORM.matcher(ABBREVIATIONS.getOrDefault(plain, plain));
        int seconds = parts.matches() ? secondsOf(parts.group(2)) : 0;
        if (seconds == 0) {
            return Optional.empty();
        }
        return Optional.of(
                switch (parts.group(1)) {
                    case "cm3", "cc", "см3" -> new FlowUnit("cm³", 1, false, seconds);
                    case "ml", "мл" -> new FlowUnit("ml", 1, false, seconds);
                    case "l", "л", "dm3", "дм3" -> new FlowUnit("l", 1e3, false, seconds);
                    case "m3", "м3" -> new FlowUnit("m³", 1e6, false, seconds);
                    case "ft3" -> new FlowUnit("ft³", 28_316.846592, false, seconds);
                    case "g", "г" -> new FlowUnit("g", 1, true, seconds);
                    default -> new FlowUnit("kg", 1e3, true, seconds);
                });
    }

    /** What a flow of 1 in this unit is in the other. */
    public double in(FlowUnit other) {
        return size * other.seconds / (other.size * seconds);
    }

    private static int secondsOf(String time) {
        return switch (time) {
            case "s", "sec", "с", "сек" -> 1;
            case "min", "мин" -> 60;
            case "h", "hr", "hour", "ч", "час" -> 3600;
            default -> 0;
        };
    }
}
