package dev.meterwire.report;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import org.dhatim.fastexcel.BorderStyle;
import org.dhatim.fastexcel.PaperSize;
import org.dhatim.fastexcel.StyleSetter;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** A report as a workbook with a sheet for each section. Numbers and dates are typed, and no cell is a formula. */
final class XlsxReport {
    private static final String HEADER_FILL = "EEEEEE";
    private static final String FLAGGED_FILL = "FDE9D9";
    private static final int UPRIGHT = 90;

    /** In characters. The tables of a sheet share its columns, so even a narrow one must hold a running total. */
    private static final int WIDTH = 17;

    private static final int NARROW_WIDTH = 6;
    private static final int REMARK_WIDTH = 45;

    private final Report report;
    private final Worksheet sheet;
    private int row;

    private XlsxReport(Report report, Worksheet sheet) {
        this.report = report;
        this.sheet = sheet;
    }

    static byte[] of(Report report) {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (Workbook book = new Workbook(file, "meterwire", null)) {
            report.sections.forEach(
                    section -> new XlsxReport(report, book.newWorksheet(section.title())).fill(section));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return file.toByteArray();
    }

    private void fill(Report.Section section) {
        title(report.title);
        for (Report.Fact fact : report.heading) {
            sheet.value(row, 0, fact.label());
            put(1, fact.value()).bold().horizontalAlignment("left").set();
            row++;
        }
        for (Report.Table table : section.tables()) {
            row++;
            title(section.titleOf(table));
            header(table.columns());
            table.rows().forEach(this::line);
        }
        row++;
        section.notes().forEach(note -> sheet.value(row++, 0, note));
        layOut(section.tables());
    }

    private void title(String text) {
        put(0, new Cell.Text(text)).bold().fontSize(13).set();
        row++;
    }

    private void header(List<Report.Column> columns) {
        for (int column = 0; column < columns.size(); column++) {
            put(column, new Cell.Text(columns.get(column).title()))
                    .rotation(columns.get(column).narrow() ? UPRIGHT : 0)
                    .wrapText(true)
                    .horizontalAlignment("center")
                    .fillColor(HEADER_FILL)
                    .borderStyle(BorderStyle.THIN)
                    .set();
        }
        sheet.rowHeight(row++, columns.stream().anyMatch(Report.Column::narrow) ? 120 : 32);
    }

    private void line(Report.Row line) {
        for (int column = 0; column < line.cells().size(); column++) {
            StyleSetter style = put(column, line.cells().get(column))
                    .wrapText(line.cells().get(column) instanceof Cell.Text)
                    .borderStyle(BorderStyle.THIN);
            if (line.isTotal()) {
                style.bold();
            }
            if (line.flagged()) {
                style.fillColor(FLAGGED_FILL);
            }
            style.set();
        }
        row++;
    }

    private StyleSetter put(int column, Cell cell) {
        String date = report.language.datePattern().toLowerCase(Locale.ROOT);
        StyleSetter style = sheet.style(row, column);
        if (cell instanceof Cell.Amount amount) {
            sheet.value(row, column, amount.value());
            String fraction = amount.decimals() == 0 ? "" : "." + "0".repeat(amount.decimals());
            return style.format("#,##0" + fraction + (amount.substituted() ? "\\*" : ""));
        }
        if (cell instanceof Cell.Day day) {
            sheet.value(row, column, day.day());
            return style.format(date);
        }
        if (cell instanceof Cell.Time time) {
            sheet.value(row, column, time.time());
            return style.format(date + " hh:mm");
        }
        if (!cell.equals(Cell.Text.EMPTY)) {
            sheet.value(row, column, cell.shown(report.language));
        }
        // With the text format, it stays text even when someone edits the cell.
        return style.format("@");
    }

    private void layOut(List<Report.Table> tables) {
        List<Report.Column> main = tables.get(0).columns();
        int widest = tables.stream()
                .skip(1)
                .mapToInt(table -> table.columns().size())
                .max()
                .orElse(0);
        for (int column = 0; column < Math.max(main.size(), widest); column++) {
            boolean narrow = column >= widest && main.get(column).narrow();
            sheet.width(column, column == main.size() - 1 ? REMARK_WIDTH : narrow ? NARROW_WIDTH : WIDTH);
        }
        sheet.paperSize(PaperSize.A4_PAPER);
        sheet.pageOrientation("landscape");
        sheet.setFitToPage(true);
        sheet.fitToWidth((short) 1);
        sheet.fitToHeight((short) 0);
    }
}
