package dev.meterwire.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.event.Value;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;

/** A report as CSV that Excel opens with a double click: the heading, and then its tables one below another. */
final class CsvReport {
    private static final Pattern FORMULA = Pattern.compile("[\\s\\h]*[=+\\-@＝＋－＠]|[\\t\\r\\n]");

    private final boolean decimalComma;
    private final CSVFormat format;

    /** Without the byte-order mark, Excel reads the file in the system's code page. */
    private final StringBuilder file = new StringBuilder("\uFEFF");

    private CsvReport(ArchiveCsv.Dialect dialect) {
        this.decimalComma = dialect == ArchiveCsv.Dialect.SEMICOLON;
        this.format =
                CSVFormat.EXCEL.builder().setDelimiter(decimalComma ? ';' : ',').get();
    }

    static byte[] of(Report report, ArchiveCsv.Dialect dialect) {
        CsvReport csv = new CsvReport(dialect);
        csv.texts(Stream.of(report.title));
        report.heading.forEach(fact -> csv.row(List.of(new Cell.Text(fact.label()), fact.value())));
        for (Report.Section section : report.sections) {
            for (Report.Table table : section.tables()) {
                csv.row(List.of());
                csv.texts(Stream.of(section.titleOf(table)));
                csv.texts(table.columns().stream().map(Report.Column::title));
                table.rows().forEach(row -> csv.row(row.cells()));
            }
            section.notes().forEach(note -> csv.texts(Stream.of(note)));
        }
        return csv.file.toString().getBytes(UTF_8);
    }

    private void texts(Stream<String> texts) {
        row(texts.<Cell>map(Cell.Text::new).toList());
    }

    private void row(List<Cell> cells) {
        file.append(format.format(cells.stream().map(this::written).toArray())).append("\r\n");
    }

    /** Excel takes the English form of a date for one in every locale. A substituted number is marked in its remark. */
    private String written(Cell cell) {
        if (cell instanceof Cell.Amount amount) {
            return Value.format(amount.value()).replace('.', decimalComma ? ',' : '.');
        }
        String text = cell.shown(Language.EN);
        return FORMULA.matcher(text).lookingAt() ? "'" + text : text;
    }
}
