package dev.meterwire.importer;

import dev.meterwire.device.ByteOrder;
import dev.meterwire.event.Typed;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Works out one register row's type, from its type's name, its length and its bit.
 *
 * @param lengthInBits as the table gives it, in a column or as a range of addresses; 0 if it does not
 */
record RowType(DraftPoint point, String typeCell, int lengthInBits) {
    private static final int REGISTER = 16;

    /** As in "INT16 x10", "U16/100", "Float (0.1)", "signed 16.16" and "UINT16[4]". */
    private static final Pattern SCALE_OR_ARRAY =
            Pattern.compile("(?:(?<![\\p{L}0])[xх]|[×*/÷]) ?\\d|\\d[.,]\\d|\\[\\d+]");

    /** How many bits the table's lengths count in. Where its heading does not say, the rows of a known width do. */
    static int unitOfLength(Header header, List<Sheet.Row> rows, AddressColumn addresses, ProfileDraft draft) {
        String heading = header.heading(Column.LENGTH);
        if (heading.matches(".*(byte|байт).*")) {
            return Byte.SIZE;
        }
        return rows.stream()
                .flatMap(row -> TypeName.parse(header.cell(row, Column.TYPE))
                        .filter(type -> type.family() != TypeName.Family.STRING)
                        .flatMap(type -> Cells.whole(header.cell(row, Column.LENGTH))
                                .filter(length -> length > 0)
                                .map(length -> type.bits() / length))
                        .stream())
                .filter(List.of(1, Byte.SIZE, REGISTER)::contains)
                .collect(Collectors.groupingBy(Function.identity(), Collectors.counting()))
                .entrySet()
                .stream()
                .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey)
                .orElseGet(() -> heading.matches(".*(bit|бит).*") ? 1 : unitBySpacing(header, rows, addresses, draft));
    }

    /** A length that is twice the distance to the next address can only be in bytes. */
    private static int unitBySpacing(Header header, List<Sheet.Row> rows, AddressColumn addresses, ProfileDraft draft) {
        if (!header.has(Column.LENGTH) || header.heading(Column.LENGTH).matches(".*(reg|word|регистр|слов).*")) {
            return REGISTER;
        }
        int next = -1;
        for (Sheet.Row row : rows) {
            Optional<TypedAddress> address =
                    TypedAddress.parse(header.cell(row, Column.ADDRESS), addresses.hexadecimal());
            if (address.isPresent() && address.get().number() == next) {
                draft.assume("the lengths count bytes, since as registers the values would overlap");
                return Byte.SIZE;
            }
            next = Cells.whole(header.cell(row, Column.LENGTH))
                    .filter(length -> length > 0 && length % 2 == 0)
                    .flatMap(length -> address.map(first -> first.number() + length / 2))
                    .orElse(-1);
        }
        draft.assume("the lengths count registers; if they count bytes, head their column Bytes");
        return REGISTER;
    }

    /**
     * Gives the point its type, and says whether that is a number.
     *
     * @param givenBits one bit or a range of them; empty for the whole register
     * @throws UnreadableRow if the type is not known
     */
    boolean apply(String givenBits, String orderCell) {
        TypeName type = name();
        Optional<ByteOrder> order = orderCell.isEmpty() ? Optional.ofNullable(type.order()) : TypeName.order(orderCell);
        if (order.isEmpty() && Cells.plain(orderCell + " " + typeCell).matches("(?s).*(little|(?<![a-z])le\\b).*")) {
            order = Optional.of(ByteOrder.CDAB);
            point.assumptions.add("little-endian means CDAB, with the low register first; some makers mean DCBA");
        } else if (order.isEmpty() && !orderCell.isEmpty()) {
            throw new UnreadableRow(Typed.quote(orderCell) + " is not a byte order like ABCD");
        }
        if (type.family() == TypeName.Family.STRING) {
            string(type);
            return false;
        }
        checkRemainder();
        String bits = bitsOf(type, givenBits);
        int width = width(type, bits);
        if (!type.keyword(width).equals("uint16")) {
            point.put("type", type.keyword(width));
        }
        order.filter(said -> width > REGISTER).ifPresent(said -> point.put("byte_order", said.name()));
        if (!bits.isEmpty()) {
            Optional<Integer> one = Cells.whole(bits);
            point.text(
                    one.isPresent() ? "bit" : "bits", one.map(String::valueOf).orElse(bits.replaceAll("[–:]", "-")));
            return one.isEmpty();
        }
        if (type.isBit()) {
            point.assumptions.add("a boolean without a bit's number is a whole register, which holds 0 or 1");
        }
        return true;
    }

    /** Only a type, a width and an order are taken from the cell, and whatever else it says must not be lost unseen. */
    private void checkRemainder() {
        String plain = Cells.plain(typeCell).replaceAll("ieee[ -]?754", "ieee");
        if (SCALE_OR_ARRAY.matcher(plain).find()) {
            throw new UnreadableRow(
                    Typed.quote(typeCell) + " is more than a type; give a scale its own column, and each value a row");
        }
        if (plain.matches(".*\\d\\D+\\d.*")) {
            point.assumptions.add("only the first number in " + Typed.quote(typeCell) + " matters, as its width");
        }
    }

    private TypeName name() {
        if (typeCell.isEmpty()) {
            point.assumptions.add("unsigned whole numbers, where the table gives no type");
            return new TypeName(TypeName.Family.UNSIGNED, Math.max(REGISTER, lengthInBits), null);
        }
        return TypeName.parse(typeCell)
                .orElseThrow(
                        () -> new UnreadableRow(Typed.quote(typeCell) + " is not a type like U16, INT32 or FLOAT"));
    }

    /** A type such as "4 bit" is a field of that many bits, which starts at the row's bit. */
    private String bitsOf(TypeName type, String given) {
        boolean isField = type.bits() > 0
                && type.bits() < REGISTER
                && Cells.plain(typeCell).matches("\\d+[ -]?bits?");
        Optional<Integer> lowest = given.isEmpty() ? Optional.of(0) : Cells.whole(given);
        if (!isField || lowest.isEmpty()) {
            return given;
        }
        if (given.isEmpty()) {
            point.assumptions.add("a field of a few bits starts at bit 0, where the table does not say");
        }
        return lowest.get() + (type.bits() == 1 ? "" : "-" + (lowest.get() + type.bits() - 1));
    }

    private int width(TypeName type, String bits) {
        if (type.isBit()) {
            return Cells.whole(bits).orElse(0) >= REGISTER ? 2 * REGISTER : REGISTER;
        }
        int width = type.bits() > 0 ? type.bits() : lengthInBits;
        if (type.bits() > 0 && lengthInBits > Math.max(REGISTER, type.bits())) {
            throw new UnreadableRow("it is longer than one " + Typed.quote(typeCell) + "; give each value a row");
        }
        if (width == 0) {
            width = type.family() == TypeName.Family.FLOAT ? 2 * REGISTER : REGISTER;
            if (type.family() != TypeName.Family.FLOAT) {
                point.assumptions.add(Typed.quote(typeCell) + " has 16 bits");
            }
        }
        if (width < REGISTER && !bits.isEmpty()) {
            return REGISTER;
        }
        if (width == Byte.SIZE) {
            point.assumptions.add("a value of 8 bits has a whole register to itself");
        }
        return width == Byte.SIZE ? REGISTER : width;
    }

    private void string(TypeName type) {
        if (lengthInBits == 0 && type.bits() == 0) {
            throw new UnreadableRow("the table does not say how long this string is");
        }
        if (lengthInBits == 0) {
            point.assumptions.add("the number in a string's type counts characters, two to a register");
        }
        int bits = lengthInBits > 0 ? lengthInBits : Byte.SIZE * type.bits();
        point.put("type", "string");
        point.put("length", String.valueOf((bits + REGISTER - 1) / REGISTER));
    }
}
