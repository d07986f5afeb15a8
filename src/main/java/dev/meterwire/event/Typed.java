package dev.meterwire.event;

import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads values as people type them: any letter case, stray white space, a decimal comma, a unit after the number. */
public final class Typed {
    private static final Pattern NUMBER =
            Pattern.compile("([+-]?(?:\\d++[.,]?\\d*+|[.,]\\d++)(?:[eE][+-]?\\d++)?)\\h*+(.*)");
    private static final Pattern MAYBE_THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2},\\d{3}");
    private static final Set<String> YES = Set.of("true", "on", "yes", "1");
    private static final Set<String> NO = Set.of("false", "off", "no", "0");
    private static final int LONGEST_QUOTE = 40;

    private Typed() {}

    /** Strips what surrounds a value unseen: white space, no-break spaces and a byte-order mark. */
    public static String clean(String text) {
        return text.replace('\u00A0', ' ')
                .replace('\u202F', ' ')
                .replace('\uFEFF', ' ')
                .strip();
    }

    /** Someone's text made fit for a message or a log: in quotes, short, and on one line. */
    public static String quote(String text) {
        StringBuilder quoted = new StringBuilder("'");
        text.codePoints().limit(LONGEST_QUOTE).forEach(c -> quoted.appendCodePoint(isPrintable(c) ? c : '?'));
        return quoted.append(text.codePointCount(0, text.length()) > LONGEST_QUOTE ? "...'" : "'")
                .toString();
    }

    /** A number with a decimal point or comma, followed by nothing or by the given unit. */
    public static OptionalDouble number(String text, String unit) {
        Matcher matcher = NUMBER.matcher(clean(text).replace('\u2212', '-'));
        // Units keep their case: mS/cm is not MS/cm.
        if (!matcher.matches()
                || !(matcher.group(2).isEmpty() || matcher.group(2).equals(unit))) {
            return OptionalDouble.empty();
        }
        double number = Double.parseDouble(matcher.group(1).replace(',', '.'));
        return Double.isFinite(number) ? OptionalDouble.of(number) : OptionalDouble.empty();
    }

    public static Optional<Boolean> flag(String text) {
        String word = clean(text).toLowerCase(Locale.ROOT);
        return YES.contains(word) || NO.contains(word) ? Optional.of(YES.contains(word)) : Optional.empty();
    }

    static double number(Point point, Value sent) {
        if (sent instanceof Value.Numeric numeric) {
            return numeric.value();
        }
        String text = sent.display();
        double number = number(text, point.unit()).orElseThrow(() -> malformed(point, "a number", sent));
        String digits = clean(text.replace(point.unit(), ""));
        if (MAYBE_THOUSANDS.matcher(digits).matches() && number * 1000 >= point.min() && number * 1000 <= point.max()) {
            throw new Rejection(
                    Reason.MALFORMED,
                    "%s can be read two ways; send %s or %s"
                            .formatted(quote(text), digits.replace(',', '.'), digits.replace(",", "")));
        }
        return number;
    }

    static boolean flag(Point point, Value sent) {
        return flag(sent.display()).orElseThrow(() -> malformed(point, "true or false", sent));
    }

    static String choice(Point point, Value sent) {
        String word = clean(sent.display());
        for (String choice : point.choices()) {
            if (choice.equalsIgnoreCase(word)) {
                return choice;
            }
        }
        String expected = "one of " + String.join(", ", point.choices());
        throw word.isEmpty()
                ? malformed(point, expected, sent)
                : new Rejection(Reason.OUT_OF_RANGE, point.name() + " must be " + expected + ", not " + quote(word));
    }

    private static Rejection malformed(Point point, String expected, Value sent) {
        return new Rejection(
                Reason.MALFORMED, point.name() + " must be " + expected + ", not " + quote(sent.display()));
    }

    private static boolean isPrintable(int codePoint) {
        return switch (Character.getType(codePoint)) {
            case Character.CONTROL,
                    Character.FORMAT,
                    Character.SURROGATE,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR -> false;
            default -> true;
        };
    }
}
