package dev.meterwire.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.stream.Collectors;

/** A report as one page of HTML without scripts or links, which prints a section to a sheet of A4. */
final class HtmlReport {
    private static final String STYLE = """
            @page { size: A4; margin: 12mm 10mm 12mm 15mm }
            body { font: 8pt/1.25 Arial, sans-serif; color: #000; background: #fff; max-width: 184mm; margin: auto }
            @media screen { section { margin: 10mm 0 } }
            section + section { break-before: page }
            h1 { font-size: 13pt; margin: 0 0 2mm }
            h2 { font-size: 10pt; margin: 3mm 0 1mm; break-after: avoid }
            dl { display: grid; grid-template-columns: max-content auto; gap: 0 4mm; margin: 0; font-size: 9pt }
            dd { margin: 0; font-weight: bold; overflow-wrap: anywhere }
            p { margin: 1.5mm 0 0 }
            table { border-collapse: collapse; width: 100%; font-size: 7.5pt }
            tr { break-inside: avoid }
            th, td { border: .5pt solid #777; padding: .4mm .7mm }
            th { font-weight: normal; vertical-align: bottom; background: #eee }
            th span { display: inline-block; writing-mode: vertical-rl; transform: rotate(180deg); white-space: nowrap }
            .amount { text-align: right; white-space: nowrap }
            .date { white-space: nowrap }
            .total { font-weight: bold; border-top: 1.2pt solid #000 }
            .flagged { background: #fde9d9 }
            """;

    private final Report report;
    private final StringBuilder page = new StringBuilder();

    private HtmlReport(Report report) {
        this.report = report;
    }

    static byte[] of(Report report) {
        return new HtmlReport(report).whole().getBytes(UTF_8);
    }

    private String whole() {
        page.append("<!DOCTYPE html>\n<html lang=\"%s\">\n<head>\n<meta charset=\"utf-8\">\n"
                .formatted(report.language.keyword()));
        element("title", report.title + ": " + report.heading.get(0).value().shown(report.language));
        page.append("<style>\n").append(STYLE).append("</style>\n</head>\n<body>\n");
        report.sections.forEach(this::section);
        return page.append("</body>\n</html>\n").toString();
    }

    /** Each has the whole heading, since printed sheets get separated. */
    private void section(Report.Section section) {
        page.append("<section>\n");
        element("h1", report.title);
        page.append("<dl>\n");
        for (Report.Fact fact : report.heading) {
            element("dt", fact.label());
            element("dd", fact.value().shown(report.language));
        }
        page.append("</dl>\n");
        for (Report.Table table : section.tables()) {
            element("h2", section.titleOf(table));
            table(table);
        }
        section.notes().forEach(note -> element("p", note));
        page.append("</section>\n");
    }

    private void table(Report.Table table) {
        page.append("<table>\n<thead><tr>");
        for (Report.Column column : table.columns()) {
            page.append(
                    (column.narrow() ? "<th><span>%s</span></th>" : "<th>%s</th>").formatted(escaped(column.title())));
        }
        page.append("</tr></thead>\n<tbody>\n");
        for (Report.Row row : table.rows()) {
            String classes = ((row.isTotal() ? "total" : "") + (row.flagged() ? " flagged" : "")).strip();
            page.append(classes.isEmpty() ? "<tr>" : "<tr class=\"" + classes + "\">")
                    .append(row.cells().stream().map(this::cell).collect(Collectors.joining()))
                    .append("</tr>\n");
        }
        page.append("</tbody>\n</table>\n");
    }

    private String cell(Cell cell) {
        String kind =
                cell instanceof Cell.Amount ? " class=\"amount\"" : cell instanceof Cell.Text ? "" : " class=\"date\"";
        return "<td" + kind + ">" + escaped(cell.shown(report.language)) + "</td>";
    }

    private void element(String name, String text) {
        page.append("<%1$s>%2$s</%1$s>\n".formatted(name, escaped(text)));
    }

    private static String escaped(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }
}
