package dev.meterwire.importer;

import dev.meterwire.event.Typed;
import dev.meterwire.importer.ImportOptions.Numbering;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How one table writes its addresses. No single cell tells: 0010 may be ten or sixteen, and 40001 may be itself. */
record AddressColumn(boolean hexadecimal, Numbering numbering) {
    /** @param table null if the address does not tell */
    record Place(@Nullable RegisterTable table, int address) {}

    static AddressColumn of(Header header, List<Sheet.Row> rows, ImportOptions options, ProfileDraft draft) {
        String heading = header.heading(Column.ADDRESS);
        List<TypedAddress> typed = rows.stream()
                .flatMap(row -> TypedAddress.parse(header.cell(row, Column.ADDRESS), false).stream())
                .toList();
        boolean saysHex = heading.matches(".*(hex|шестн|\\(h\\)|\\(16\\)).*") && !heading.contains("dec(");
        // A fifth digit is beyond hexadecimal, so there a letter is a slip of the hand.
        boolean showsHex = typed.stream().anyMatch(address -> address.form() == TypedAddress.Form.BARE_HEXADECIMAL)
                && typed.stream()
                        .noneMatch(address -> address.form() == TypedAddress.Form.DECIMAL && address.number() > 9999);
        if (showsHex && !saysHex) {
            draft.assume("the addresses are hexadecimal, since some have letters");
        }
        boolean hexadecimal = saysHex || showsHex;
        if (options.numbering() != null) {
            return new AddressColumn(hexadecimal, options.numbering());
        }
        if (!hexadecimal && looksModicon(header, rows)) {
            draft.assume("40001 is holding register 0, and 30001 is input register 0; "
                    + "if the instrument takes these numbers as they are, add --numbering wire");
            return new AddressColumn(false, Numbering.MODICON);
        }
        if (!hexadecimal
                && !heading.contains("dec")
                && rows.stream()
                        .anyMatch(row -> header.cell(row, Column.ADDRESS).matches("00?[1-9]\\d{1,2}"))) {
            draft.assume(
                    "the addresses are decimal, despite their leading zeros; if not, head their column Address (hex)");
        }
        if (heading.matches(".*(1.based|base.?1|from 1).*")) {
            return new AddressColumn(hexadecimal, Numbering.FROM_ONE);
        }
        if (typed.stream().noneMatch(address -> address.number() == 0 || address.form() == TypedAddress.Form.MODICON)) {
            draft.assume(
                    "the addresses count from 0, as on the wire; if the table counts from 1, add --numbering from_one");
        }
        return new AddressColumn(hexadecimal, Numbering.WIRE);
    }

    /** @throws UnreadableRow if it is no address */
    TypedAddress parse(String cell) {
        return TypedAddress.parse(cell, hexadecimal)
                .filter(address -> address.form() != TypedAddress.Form.BARE_HEXADECIMAL)
                .orElseThrow(() -> new UnreadableRow(
                        cell.isEmpty() ? "it has no address" : Typed.quote(cell) + " is not an address"));
    }

    /**
     * @param isBit whether the row is known to be a coil's, whose leading zeros a spreadsheet may have dropped
     * @throws UnreadableRow if it does not fit the numbering
     */
    Place place(TypedAddress typed, boolean isBit) {
        boolean modicon = typed.form() == TypedAddress.Form.MODICON
                || (numbering == Numbering.MODICON && typed.form() == TypedAddress.Form.DECIMAL);
        if (!modicon) {
            return new Place(null, typed.number() - (numbering == Numbering.FROM_ONE ? 1 : 0));
        }
        Optional<RegisterTable> table = typed.modiconTable();
        if (table.isEmpty() && !(isBit && typed.number() < 10_000)) {
            throw new UnreadableRow(typed.number() + " is not numbered like 40001, as the other addresses are");
        }
        return new Place(table.orElse(RegisterTable.COIL), typed.modiconAddress());
    }

    /** Some makers do use 30000 and above as they stand. A round number shows it, and so does the table's own column. */
    private static boolean looksModicon(Header header, List<Sheet.Row> rows) {
        int fitting = 0;
        int others = 0;
        for (Sheet.Row row : rows) {
            Optional<TypedAddress> typed = TypedAddress.parse(header.cell(row, Column.ADDRESS), false)
                    .filter(address -> address.form() == TypedAddress.Form.DECIMAL);
            Optional<RegisterTable> byNumber = typed.flatMap(TypedAddress::modiconTable);
            Optional<RegisterTable> byColumn = RegisterTable.inCell(header.cell(row, Column.TABLE));
            if (typed.filter(address -> address.number() == 30_000 || address.number() == 40_000)
                    .isPresent()) {
                return false;
            }
            boolean isBit = byColumn.map(RegisterTable::holdsBits)
                    .orElseGet(() -> TypeName.parse(header.cell(row, Column.TYPE))
                            .map(TypeName::isBit)
                            .orElse(header.cell(row, Column.TYPE).isEmpty()));
            boolean agrees = byNumber.isPresent()
                    && (isBit || !byNumber.get().holdsBits())
                    && byColumn.map(byNumber.get()::equals).orElse(true);
            fitting += agrees ? 1 : 0;
            others += !agrees && typed.isPresent() && !(isBit && header.has(Column.TYPE)) ? 1 : 0;
        }
        return fitting > 0 && fitting >= others;
    }
}
