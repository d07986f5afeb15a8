package dev.meterwire.importer;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An address as a table writes it, before it is known how that table counts.
 *
 * @param count how many registers it spans, where it is a range; otherwise 0
 * @param bit as in 40001.3
 */
record TypedAddress(
        int number, Form form, int count, @Nullable Integer bit) {
    enum Form {
        DECIMAL,
        HEXADECIMAL,
        /** Marked as hexadecimal by nothing but its letters. */
        BARE_HEXADECIMAL,
        /** Such as 4x0001. Its number has six digits. */
        MODICON
    }

    private static final Pattern MARKED_HEX =
            Pattern.compile("(?:0?[xх]|\\$|#|16#|&h|h)([0-9a-f]{1,4})|([0-9a-f]{1,4}) ?h");
    private static final Pattern MODICON = Pattern.compile("([134])[xх:] ?(\\d{1,5})");
    private static final Pattern GROUPED = Pattern.compile("[1-9]\\d{0,2}[ ,.']\\d{3}");
    private static final Pattern RANGE = Pattern.compile("(.+?) ?(?:[-–—~,;/&…]|\\.{2,3}| to ) ?(.+)");
    private static final Pattern WITH_BIT = Pattern.compile("(.+?)(?:[.:]b?| bit ?| бит ?)(\\d{1,2})");
    private static final int LONGEST = 40;
    private static final int MOST_REGISTERS = 125;

    /** @param hexadecimal whether its column is known to be so */
    static Optional<TypedAddress> parse(String cell, boolean hexadecimal) {
        if (cell.length() > LONGEST) {
            return Optional.empty();
        }
        // What stands in brackets is the same address in another base.
        String text = Cells.plain(cell).replaceFirst("(?<=.) ?\\(.*\\)$", "");
        return single(text, hexadecimal)
                .or(() -> range(text, hexadecimal))
                .or(() -> Optional.of(text)
                        .filter(GROUPED.asMatchPredicate())
                        .flatMap(grouped -> single(grouped.replaceAll("\\D", ""), hexadecimal)))
                .or(() -> single(text.replaceFirst("[.,]00$", ""), hexadecimal))
                .or(() -> withBit(text, hexadecimal));
    }

    /** The table that its first digit names, if it has the look of 40001 or 400001. */
    Optional<RegisterTable> modiconTable() {
        int base = number >= 100_000 ? 100_000 : 10_000;
        int index = number % base;
        boolean fits =
                (form == Form.DECIMAL || form == Form.MODICON) && number > base && index >= 1 && index <= 0x10000;
        return Stream.of(RegisterTable.values())
                .filter(table -> fits && table.modiconDigit == number / base)
                .findFirst();
    }

    /** On the wire, if it is a Modicon number. */
    int modiconAddress() {
        return number % (number >= 100_000 ? 100_000 : 10_000) - 1;
    }

    private static Optional<TypedAddress> single(String text, boolean hexadecimal) {
        Matcher hex = MARKED_HEX.matcher(text);
        Matcher modicon = MODICON.matcher(text);
        if (hex.matches()) {
            return of(Integer.parseInt(hex.group(1) != null ? hex.group(1) : hex.group(2), 16), Form.HEXADECIMAL);
        }
        if (modicon.matches()) {
            return of(100_000 * Integer.parseInt(modicon.group(1)) + Integer.parseInt(modicon.group(2)), Form.MODICON);
        }
        if (hexadecimal) {
            String digits = text.replaceFirst("^(\\w\\w) (\\w\\w)$", "$1$2");
            return digits.matches("[0-9a-f]{1,4}")
                    ? of(Integer.parseInt(digits, 16), Form.HEXADECIMAL)
                    : Optional.empty();
        }
        if (text.matches("\\+?\\d{1,6}")) {
            return of(Integer.parseInt(text), Form.DECIMAL);
        }
        return text.matches("(?=.*\\d)[0-9a-f]{2,4}")
                ? of(Integer.parseInt(text, 16), Form.BARE_HEXADECIMAL)
                : Optional.empty();
    }

    private static Optional<TypedAddress> range(String text, boolean hexadecimal) {
        Matcher range = RANGE.matcher(text);
        if (!range.matches()) {
            return Optional.empty();
        }
        return single(range.group(1), hexadecimal)
                .flatMap(first -> single(range.group(2), hexadecimal)
                        .map(last -> last.number - first.number + 1)
                        .filter(count -> count > 1 && count <= (text.contains(",") ? 2 : MOST_REGISTERS))
                        .map(count -> new TypedAddress(first.number, first.form, count, null)));
    }

    private static Optional<TypedAddress> withBit(String text, boolean hexadecimal) {
        Matcher bit = WITH_BIT.matcher(text.replaceFirst(",0$", ".0"));
        return bit.matches()
                ? single(bit.group(1), hexadecimal)
                        .map(word -> new TypedAddress(word.number, word.form, 0, Integer.valueOf(bit.group(2))))
                : Optional.empty();
    }

    private static Optional<TypedAddress> of(int number, Form form) {
        return Optional.of(new TypedAddress(number, form, 0, null));
    }
}
