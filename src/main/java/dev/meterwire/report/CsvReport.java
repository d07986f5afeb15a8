package dev.meterwire.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.csv.CsvRows;
import dev.meterwire.event.Value;
import java.util.ArrayList;
import java.util.List;

/** A report as CSV: the heading, and then its tables one below another. */
final class CsvReport {
    private CsvReport() {}

    static byte[] of(Report report, ArchiveCsv.Dialect dialect) {
        List<List<Value>> rows = new ArrayList<>();
        report.heading.forEach(fact -> rows.add(List.of(Value.of(fact.label()), value(fact.value()))));
        for (Report.Section section : report.sections) {
            for (Report.Table table : section.tables()) {
                rows.add(List.of());
                rows.add(List.of(Value.of(section.titleOf(table))));
                rows.add(table.columns().stream()
                        .map(column -> Value.of(column.title()))
                        .toList());
                table.rows()
                        .forEach(row -> rows.add(
                                row.cells().stream().map(CsvReport::value).toList()));
            }
            section.notes().forEach(note -> rows.add(List.of(Value.of(note))));
        }
        StringBuilder file = new StringBuilder(CsvRows.header(List.of(report.title), dialect));
        rows.forEach(row -> file.append(CsvRows.row(row, dialect)));
        return file.toString().getBytes(UTF_8);
    }

    /** Excel takes the English form of a date for one in every locale. A substituted number is marked in its remark. */
    private static Value value(Cell cell) {
        return cell instanceof Cell.Amount amount ? Value.of(amount.value()) : Value.of(cell.shown(Language.EN));
    }
}
