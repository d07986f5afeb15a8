package dev.meterwire.importer;

import dev.meterwire.event.Typed;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns the rows of one table into points.
 *
 * @param unitOfLength how many bits the table's lengths count in
 */
record RowReader(Sheet sheet, Header header, AddressColumn addresses, int unitOfLength) {
    private static final Pattern RESERVED =
            Pattern.compile("(reserved?|not used|unused|spare|резерв|зарезервирован\\S*|не используется)\\W*\\d*");
    private static final Pattern FRACTION = Pattern.compile("(?:1 ?/|[/÷:]) ?(.+)");
    private static final Pattern TIMES = Pattern.compile("[x×х*] ?(.+)|(.+?) ?[x×х]");
    private static final Pattern POWER = Pattern.compile("10 ?\\^ ?\\(?([+-]?\\d{1,2})\\)?");
    private static final Pattern SCALED_UNIT = Pattern.compile("(0[.,]0*\\d+|10+) ?([^\\d\\s.,/^].*)");
    private static final Pattern RANGE =
            Pattern.compile("\\[? ?(-?[\\d.,]*\\d) ?(?:[-–—~…;]|\\.{2,3}|to|, ) ?([+-]?\\d[\\d.,]*) ?]?");

    /**
     * @param titled the table to take where the row names none
     * @throws UnreadableRow with the cell at fault
     */
    DraftPoint read(Sheet.Row row, Optional<RegisterTable> titled) {
        if (sheet.name().isEmpty() && header.isOverrunBy(row)) {
            throw new UnreadableRow("it has more cells than there are headings; put a cell with a separator in quotes");
        }
        TypedAddress typed = addresses.parse(header.cell(row, Column.ADDRESS));
        if (RESERVED.matcher(Cells.plain(header.label(row))).matches()) {
            throw new UnreadableRow("it is reserved");
        }
        String typeCell = header.cell(row, Column.TYPE);
        boolean isBit = TypeName.parse(typeCell).filter(TypeName::isBit).isPresent();
        // A spreadsheet may write the address 100 as 100.0.
        String bits = typed.bit() != null && (typed.bit() > 0 || isBit)
                ? typed.bit().toString()
                : header.cell(row, Column.BIT);
        DraftPoint point = locate(row, typed, titled, isBit && bits.isEmpty());
        boolean isNumber = false;
        if (point.table.holdsBits()) {
            requireOneBit(typeCell, point);
        } else {
            int length = Cells.whole(header.cell(row, Column.LENGTH))
                    .map(count -> count * unitOfLength)
                    .orElse(16 * typed.count());
            isNumber = new RowType(point, typeCell, length).apply(bits, header.cell(row, Column.ORDER));
        }
        if (isNumber) {
            scaleAndUnit(row, point);
        }
        access(row, point);
        if (isNumber && point.has("writable")) {
            limits(row, point);
        }
        point.describe(header.cell(row, Column.DESCRIPTION));
        return point;
    }

    private DraftPoint locate(Sheet.Row row, TypedAddress typed, Optional<RegisterTable> titled, boolean isBit) {
        String cell = header.cell(row, Column.TABLE);
        Optional<RegisterTable> named = RegisterTable.inCell(cell);
        if (named.isEmpty() && !cell.isEmpty()) {
            throw new UnreadableRow(Typed.quote(cell) + " is not a table like 'holding', or a function like 03");
        }
        boolean isCoil = named.or(() -> titled).map(RegisterTable.COIL::equals).orElse(false)
                || isBit
                || header.cell(row, Column.ADDRESS).startsWith("0");
        AddressColumn.Place place = addresses.place(typed, isCoil);
        if (named.isPresent() && place.table() != null && named.get() != place.table()) {
            throw new UnreadableRow("its address and " + Typed.quote(cell) + " name different tables");
        }
        Optional<RegisterTable> known = named.or(() -> Optional.ofNullable(place.table()))
                .or(() -> RegisterTable.inTitle(header.cell(row, Column.TYPE)))
                .or(() -> titled);
        DraftPoint point = new DraftPoint(
                sheet.place(row), header.label(row), known.orElse(RegisterTable.HOLDING), place.address());
        if (known.isEmpty()) {
            point.assumptions.add("holding registers, where the table does not say; if not, add --table");
        }
        return point;
    }

    /** A title such as "Coils" holds until the next that names a table, and so may reach rows that are not its own. */
    private static void requireOneBit(String typeCell, DraftPoint point) {
        TypeName type = TypeName.parse(typeCell).filter(known -> !known.isBit()).orElse(null);
        if (type == null) {
            return;
        }
        String table = point.table.keyword();
        if (type.family() != TypeName.Family.UNSIGNED || type.bits() > Short.SIZE) {
            throw new UnreadableRow(
                    "a " + table + " is one bit, and not " + Typed.quote(typeCell) + "; name its table");
        }
        point.assumptions.add("a " + table + " is one bit, although the table says " + Typed.quote(typeCell));
    }

    private void scaleAndUnit(Sheet.Row row, DraftPoint point) {
        BigDecimal scale = factor(header.cell(row, Column.SCALE), point);
        String divisor = header.cell(row, Column.DIVISOR);
        if (!divisor.isEmpty()) {
            BigDecimal gain = number(divisor, "a divisor");
            // Makers who head the column "Gain" mean a divisor, unless it is a fraction.
            boolean multiplies = gain.abs().compareTo(BigDecimal.ONE) < 0
                    && header.heading(Column.DIVISOR).contains("gain");
            scale = scale.multiply(multiplies ? gain : inverse(gain));
            if (!multiplies && header.heading(Column.DIVISOR).contains("gain")) {
                point.assumptions.add("the stored number is divided by the gain");
            }
        }
        String decimals = header.cell(row, Column.DECIMALS);
        if (!decimals.isEmpty() && !header.has(Column.SCALE) && !point.yaml().contains("type: float")) {
            scale = scale.movePointLeft(Cells.whole(decimals)
                    .filter(count -> count < 10)
                    .orElseThrow(() -> new UnreadableRow(Typed.quote(decimals) + " is not a number of decimals")));
            point.assumptions.add("the stored number is divided by ten for each of its decimals");
        }
        String unit = header.cell(row, Column.UNIT);
        Matcher scaled = SCALED_UNIT.matcher(unit);
        if (scaled.matches() && scale.compareTo(BigDecimal.ONE) == 0) {
            scale = number(scaled.group(1), "a scale");
            unit = scaled.group(2);
            point.assumptions.add("a number in the unit is the scale");
        }
        String offset = header.cell(row, Column.OFFSET);
        point.scale(scale, offset.isEmpty() ? BigDecimal.ZERO : number(offset, "an offset"));
        point.text("unit", unit);
    }

    /** Such as 0.1, x0.1, /10, 1/10 or 10^-1; or the name of the row that holds an exponent, as in SunSpec. */
    private BigDecimal factor(String cell, DraftPoint point) {
        String text = Cells.plain(cell);
        Matcher fraction = FRACTION.matcher(text);
        Matcher times = TIMES.matcher(text);
        Matcher power = POWER.matcher(text);
        if (text.isEmpty() || text.matches("\\p{L}\\w*_\\w+")) {
            point.exponentLabel = text.isEmpty() ? null : cell;
            return BigDecimal.ONE;
        }
        if (fraction.matches()) {
            return inverse(number(fraction.group(1), "a scale"));
        }
        if (power.matches()) {
            return BigDecimal.ONE.scaleByPowerOfTen(Integer.parseInt(power.group(1)));
        }
        BigDecimal scale = number(times.matches() ? times.group(times.group(1) != null ? 1 : 2) : cell, "a scale");
        if (scale.compareTo(BigDecimal.ONE) > 0) {
            point.assumptions.add(
                    "the stored number is multiplied by a scale above 1; if it divides, head its column Divisor");
        }
        return scale;
    }

    private void access(Sheet.Row row, DraftPoint point) {
        String cell = header.cell(row, Column.ACCESS);
        Optional<AccessName> said = AccessName.parse(cell);
        if (said.isEmpty() && !cell.isEmpty()) {
            point.assumptions.add("the access " + Typed.quote(cell) + " means read only");
        }
        String writable = Cells.plain(header.cell(row, Column.WRITABLE));
        boolean writes = cell.isEmpty()
                ? writable.matches("y|yes|true|1|x|\\+|✓|да|истина|w")
                        || RegisterTable.listsWrite(writable)
                        || RegisterTable.listsWrite(header.cell(row, Column.TABLE))
                        || Cells.plain(header.cell(row, Column.READ_ONLY)).matches("n|no|false|0|нет|ложь")
                : said.isPresent() && said.get() != AccessName.READ;
        if (writes && !point.table.isWritable()) {
            point.assumptions.add("an input is read only, although the table says that it can be written");
        } else if (writes) {
            point.put("writable", "true");
            if (said.equals(Optional.of(AccessName.WRITE))) {
                point.put("readable", "false");
            }
        }
    }

    /** Only what may be written is limited. A measurement beyond the table's range is still worth seeing. */
    private void limits(Sheet.Row row, DraftPoint point) {
        String min = header.cell(row, Column.MIN);
        String max = header.cell(row, Column.MAX);
        String cell = header.cell(row, Column.RANGE);
        Matcher range = RANGE.matcher(Cells.plain(cell));
        if (range.matches()) {
            min = range.group(1);
            max = range.group(2);
        } else if (!cell.isEmpty()) {
            point.assumptions.add("a range that is not two numbers sets no limit on what may be written");
        }
        if (!min.isEmpty()) {
            point.number("min", number(min, "a minimum"));
        }
        if (!max.isEmpty()) {
            point.number("max", number(max, "a maximum"));
        }
        if (point.has("scale") && (point.has("min") || point.has("max"))) {
            point.assumptions.add("the limits are of the value after its scale, and not of the stored number");
        }
    }

    private BigDecimal number(String cell, String what) {
        return Cells.number(cell, sheet.decimalComma())
                .orElseThrow(() -> new UnreadableRow(Typed.quote(cell) + " is not " + what));
    }

    private static BigDecimal inverse(BigDecimal divisor) {
        if (divisor.signum() == 0) {
            throw new UnreadableRow("its divisor is 0");
        }
        return BigDecimal.ONE.divide(divisor, MathContext.DECIMAL64);
    }
}
