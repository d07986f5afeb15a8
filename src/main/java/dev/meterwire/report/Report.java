package dev.meterwire.report;

import java.util.List;

/** A finished report, which a {@link ReportFormat} turns into a file. */
public final class Report {
    /** One line of the heading. */
    record Fact(String label, Cell value) {}

    /** What is said of one pipe or one counter: a sheet of a workbook, or a printed page. */
    record Section(String title, List<Table> tables, List<String> notes) {
        String titleOf(Table table) {
            return table.caption().isEmpty() ? title : table.caption();
        }
    }

    /** @param caption empty for a section's main table */
    record Table(String caption, List<Column> columns, List<Row> rows) {}

    /** @param narrow whether it holds only a few digits, so that its title is better written upright */
    record Column(String title, boolean narrow) {
        Column(String title) {
            this(title, false);
        }
    }

    /** @param flagged whether a person should look at it: something is missing, or does not agree */
    record Row(List<Cell> cells, boolean isTotal, boolean flagged) {}

    final Language language;
    final String title;
    final List<Fact> heading;
    final List<Section> sections;
    private final boolean complete;
    private final List<String> warnings;

    Report(
            Language language,
            String title,
            List<Fact> heading,
            List<Section> sections,
            boolean complete,
            List<String> warnings) {
        this.language = language;
        this.title = title;
        this.heading = List.copyOf(heading);
        this.sections = List.copyOf(sections);
        this.complete = complete;
        this.warnings = List.copyOf(warnings);
    }

    /** Whether the period has ended, and its totals lack nothing. */
    public boolean complete() {
        return complete;
    }

    /** What its reader should not overlook, in the report's language. The file says the same. */
    public List<String> warnings() {
        return warnings;
    }
}
