package dev.meterwire.report;

import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.event.Keyword;
import java.util.Optional;
import java.util.stream.Stream;

/** The kinds of file that a report can be. Each keyword is also the file's extension. */
public enum ReportFormat implements Keyword {
    XLSX("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    HTML("text/html; charset=utf-8"),
    CSV("text/csv; charset=utf-8");

    private final String contentType;

    ReportFormat(String contentType) {
        this.contentType = contentType;
    }

    public static Optional<ReportFormat> parse(String extension) {
        String name = extension.equalsIgnoreCase("htm") ? "html" : extension;
        return Stream.of(values())
                .filter(format -> format.name().equalsIgnoreCase(name))
                .findFirst();
    }

    public String contentType() {
        return contentType;
    }

    /** The whole file. CSV is in the dialect that goes with the report's language. */
    public byte[] write(Report report) {
        return write(
                report, report.language.hasDecimalComma() ? ArchiveCsv.Dialect.SEMICOLON : ArchiveCsv.Dialect.COMMA);
    }

    /** @param dialect matters only to CSV */
    public byte[] write(Report report, ArchiveCsv.Dialect dialect) {
        return switch (this) {
            case XLSX -> XlsxReport.of(report);
            case HTML -> HtmlReport.of(report);
            case CSV -> CsvReport.of(report, dialect);
        };
    }
}
