package dev.meterwire.importer;

import dev.meterwire.device.ByteOrder;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A data type as vendors, PLC programmers and C programmers spell it.
 *
 * @param bits 0 if the name does not tell; for a string, the number in its name
 */
record TypeName(Family family, int bits, @Nullable ByteOrder order) {
    /** A name is tried against these in their order, since "uint" holds "int", and "unsigned" holds "signed". */
    enum Family {
        STRING("str(ing)?|ascii|utf ?8?|text|char(?= ?[\\[(]?\\d)|строка|текст"),
        BCD("bcd"),
        FLOAT("float(ing)?|l?real|single|double(?! ?(word|int))|ieee|flt|fp?|вещ\\p{L}*|\\p{L}*плав\\p{L}*"),
        UNSIGNED(
                "unsigned|u[ds]?l?int|u(short|long|char)?|ui|[dlq]?word(?! signed)|byte|enum\\p{L}*|bit ?(field|mask|map)"
                        + "|acc|hex|без ?знак\\p{L}*|слово|байт"),
        SIGNED("signed|[dsl]?int(eger)?|short|long|si?|i|цел\\p{L}*|знак\\p{L}*"),
        BIT("bool(ean)?|bit|coil|binary|digital|discrete|бит|логич\\p{L}*|флаг");

        private final Pattern names;

        Family(String names) {
            this.names = Pattern.compile("(?<!\\p{L})(" + names + ")(?!\\p{L})");
        }
    }

    private static final Map<String, Integer> WIDTHS = Map.of(
            "lreal|double|[lq]word|u?lint|long long|int64", 64,
            "real|single|dword|u?dint|(?<!long )u?long(?! long)|double (word|int\\w*)", 32,
            "(?<!double )word|u?short|слово", 16,
            "byte|uchar|usint|байт", 8);
    private static final Pattern NUMBER = Pattern.compile("(\\d{1,3}) ?(byte|байт|word|reg)?");
    private static final Pattern ORDER_WORDS = Pattern.compile(
            "ab ?cd|cd ?ab|ba ?dc|dc ?ba|(word|byte)s?[ _-]?(byte )?swap\\w*|swap\\w*|inverse|reversed?|(big|little)[ _-]?endian"
                    + "|(low|high|lsw|msw)[ _](word )?first|[lm]sw ?[/,-] ?[lm]sw|(?<![a-z])[bl]e$");

    static Optional<TypeName> parse(String cell) {
        String plain = Cells.plain(cell);
        Matcher order = ORDER_WORDS.matcher(plain);
        ByteOrder said = order.find() ? order(order.group()).orElse(null) : null;
        String name = order.replaceAll(" ")
                .replaceAll("ieee[ -]?754", "ieee")
                .replace("utf-8", "utf")
                .replace("utf8", "utf")
                .replaceAll("(?<=\\d)u\\b", " u")
                .replaceAll("_t\\b|[_-]", " ")
                .strip();
        // In "int16u" and "INT32U" the last letter decides.
        return Stream.of(Family.values())
                .filter(family -> family.names.matcher(name).find())
                .findFirst()
                .map(family -> family == Family.UNSIGNED && isSignedWord(name) ? Family.SIGNED : family)
                .map(family -> new TypeName(family, bits(name, family), said))
                .map(type -> type.isBit() && type.bits > 1 ? new TypeName(Family.UNSIGNED, type.bits, said) : type);
    }

    /** From a cell of its own, or a part of a type's name. "Little-endian" is not one: makers mean two things by it. */
    static Optional<ByteOrder> order(String cell) {
        String name = Cells.plain(cell).replaceAll("[ _/,-]", "");
        if (name.matches("abcd|1234|3210|be|bigendian|(high|msw)(word)?first|mswlsw|none")) {
            return Optional.of(ByteOrder.ABCD);
        }
        if (name.matches(
                "cdab|3412|1032|word|words?swap\\w*|swap(ped)?|inverse|reversed?|(low|lsw)(word)?first|lswmsw")) {
            return Optional.of(ByteOrder.CDAB);
        }
        if (name.matches("badc|2143|2301|byte|bytes?swap\\w*")) {
            return Optional.of(ByteOrder.BADC);
        }
        return name.matches("dcba|4321|0123|wordbyte(swap\\w*)?") ? Optional.of(ByteOrder.DCBA) : Optional.empty();
    }

    boolean isBit() {
        return family == Family.BIT;
    }

    /** The profile's name for it, at that width. */
    String keyword(int width) {
        return switch (family) {
            case STRING -> "string";
            case BCD -> "bcd" + width;
            case FLOAT -> "float" + width;
            case SIGNED -> "int" + width;
            case UNSIGNED, BIT -> "uint" + width;
        };
    }

    /** Such as "signed word", or "word, signed". */
    private static boolean isSignedWord(String name) {
        return name.matches(".*((?<!\\p{L})signed|со знаком).*");
    }

    private static int bits(String name, Family family) {
        Matcher number = NUMBER.matcher(name);
        if (number.find()) {
            int count = Integer.parseInt(number.group(1));
            if (family == Family.STRING || number.group(2) == null) {
                return count;
            }
            return count * (number.group(2).matches("word|reg") ? 16 : 8);
        }
        return WIDTHS.entrySet().stream()
                .filter(width -> name.matches("(.*\\P{L})?(" + width.getKey() + ")(\\P{L}.*)?"))
                .mapToInt(width -> name.matches(".*double (word|int).*") ? 32 : width.getValue())
                .max()
                .orElse(0);
    }
}
