package dev.meterwire.history;

import dev.meterwire.event.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.jspecify.annotations.Nullable;

/** A workbook with typed cells. Rows past the end of a sheet go on in the next. */
final class XlsxTableWriter implements TableWriter {
    private static final int CELLS_IN_MEMORY = 1000;
    private static final int TIME_COLUMN = 1;
    private static final int TS_COLUMN = 2;
    private static final double DAY_MILLIS = 86_400_000;

    /** A spreadsheet counts time in days, and this many had passed at the start of 1970. */
    private static final int DAYS_TO_1970 = 25_569;

    private final Workbook workbook;
    private final ZoneId zone;
    private final List<String> titles;
    private final int rowsInASheet;
    private Worksheet sheet;
    private int sheets;
    private int row;

    XlsxTableWriter(OutputStream out, ZoneId zone, List<String> columns, int rowsInASheet) throws IOException {
        this.zone = zone;
        this.titles = Stream.concat(FIRST_COLUMNS.stream(), columns.stream()).toList();
        this.rowsInASheet = rowsInASheet;
        if (titles.size() > Worksheet.MAX_COLS) {
            throw new IOException("a workbook has no room for " + titles.size() + " columns; choose fewer points");
        }
        this.workbook = new Workbook(out, "meterwire", null);
        workbook.setCompressionLevel(1);
        this.sheet = newSheet();
    }

    @Override
    public void row(String device, long ts, List<@Nullable Value> cells) throws IOException {
        if (++row == rowsInASheet) {
            sheet.finish();
            sheet = newSheet();
            row = 1;
        }
        long local =
                ts + 1000L * zone.getRules().getOffset(Instant.ofEpochMilli(ts)).getTotalSeconds();
        sheet.inlineString(row, 0, device);
        sheet.value(row, TIME_COLUMN, DAYS_TO_1970 + local / DAY_MILLIS);
        sheet.style(row, TIME_COLUMN).format("yyyy-mm-dd hh:mm:ss.000").set();
        sheet.value(row, TS_COLUMN, ts);
        sheet.style(row, TS_COLUMN).format("0").set();
        for (int index = 0; index < cells.size(); index++) {
            cell(FIRST_COLUMNS.size() + index, cells.get(index));
        }
        if (row % Math.max(1, CELLS_IN_MEMORY / titles.size()) == 0) {
            sheet.flush();
        }
    }

    @Override
    public void finish() throws IOException {
        sheet.finish();
        workbook.finish();
    }

    /** Text is inline, since the table of shared strings would stay in memory. It is never taken for a formula. */
    private void cell(int column, @Nullable Value value) {
        if (value instanceof Value.Text text) {
            sheet.inlineString(row, column, text.value());
        } else if (value instanceof Value.Flag flag) {
            sheet.value(row, column, flag.value());
        } else if (value != null) {
            value.number().ifPresent(number -> sheet.value(row, column, number));
        }
    }

    private Worksheet newSheet() {
        Worksheet next = workbook.newWorksheet(++sheets == 1 ? "History" : "History " + sheets);
        for (int column = 0; column < titles.size(); column++) {
            next.inlineString(0, column, titles.get(column));
            next.style(0, column).bold().set();
            next.width(
                    column,
                    Math.min(
                            Worksheet.MAX_COL_WIDTH,
                            Math.max(
                                    column == TIME_COLUMN ? 23 : 15,
                                    titles.get(column).length() + 2)));
        }
        next.freezePane(0, 1);
        return next;
    }
}
