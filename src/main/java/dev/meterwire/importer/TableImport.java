package dev.meterwire.importer;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the tables in a sheet, each under its row of headings, and reads their rows into a draft. */
final class TableImport {
    private final Sheet sheet;
    private final ImportOptions options;
    private final ProfileDraft draft;

    /** The table that the last title has named, such as "Input registers". */
    private Optional<RegisterTable> titled;

    TableImport(Sheet sheet, ImportOptions options, ProfileDraft draft) {
        this.sheet = sheet;
        this.options = options;
        this.draft = draft;
        this.titled = RegisterTable.inTitle(sheet.name());
    }

    /** False if the sheet has no row of headings. */
    boolean read() {
        List<Sheet.Row> rows = sheet.rows();
        // A row of data may happen to hold two words that are headings, but not half as many as the real headings.
        int least = Math.max(1, (rows.stream().mapToInt(Header::score).max().orElse(0) + 1) / 2);
        int[] headers = IntStream.range(0, rows.size())
                .filter(at -> Header.score(rows.get(at)) >= least && !(at > 0 && isSecondHeader(rows, at)))
                .toArray();
        if (headers.length == 0) {
            return false;
        }
        rows.subList(0, headers[0]).forEach(this::readAbove);
        for (int next = 0; next < headers.length; next++) {
            int at = headers[next];
            int end = next + 1 < headers.length ? headers[next + 1] : rows.size();
            boolean twoRows = at + 1 < end && isSecondHeader(rows, at + 1);
            Sheet.Row headings = twoRows ? joined(rows.get(at), rows.get(at + 1)) : rows.get(at);
            readTable(headings, rows.subList(at + (twoRows ? 2 : 1), end));
        }
        return true;
    }

    private void readAbove(Sheet.Row row) {
        if (row.filled().size() > 2 && row.filled().stream().anyMatch(Column.TYPE::fits)) {
            draft.leaveOut(sheet.place(row), String.join(" ", row.filled()), "it stands above the headings");
        } else {
            titled = RegisterTable.inTitle(String.join(" ", row.filled())).or(() -> titled);
        }
    }

    private void readTable(Sheet.Row headings, List<Sheet.Row> rows) {
        Header header = new Header(headings, rows);
        titled = RegisterTable.inTitle(header.heading(Column.ADDRESS)).or(() -> titled);
        if (!header.unusedHeadings().isEmpty()) {
            draft.assume("these columns do not matter: " + String.join(", ", header.unusedHeadings()));
        }
        AddressColumn addresses = AddressColumn.of(header, rows, options, draft);
        RowReader reader =
                new RowReader(sheet, header, addresses, RowType.unitOfLength(header, rows, addresses, draft));
        for (Sheet.Row row : rows) {
            String label = header.label(row);
            boolean hasAddress = Column.ADDRESS.fits(header.cell(row, Column.ADDRESS));
            Optional<RegisterTable> title = row.filled().size() == 1
                    ? RegisterTable.inTitle(row.filled().get(0))
                    : Optional.empty();
            if (title.isPresent()) {
                titled = title;
            } else if (row.filled().size() == 1 && !hasAddress) {
                draft.leaveOut(sheet.place(row), row.filled().get(0), "it has no address, and was taken for a title");
            } else {
                Optional<RegisterTable> table = titled.or(() -> Optional.ofNullable(options.table()));
                draft.add(sheet.place(row), label, () -> List.of(reader.read(row, table)));
            }
        }
    }

    /** Under a heading "Address" that spans two columns, the next row often says "Dec" and "Hex". */
    private static boolean isSecondHeader(List<Sheet.Row> rows, int at) {
        return Header.score(rows.get(at - 1)) > 0
                && rows.get(at).filled().stream().noneMatch(cell -> cell.matches(".*\\d.*"))
                && rows.get(at).filled().stream().anyMatch(cell -> cell.matches("(?i)\\(?(hex|dec)\\w*\\.?\\)?"));
    }

    private static Sheet.Row joined(Sheet.Row upper, Sheet.Row lower) {
        List<String> headings = new ArrayList<>();
        for (int at = 0; at < Math.max(upper.cells().size(), lower.cells().size()); at++) {
            headings.add(List.of(upper.cell(at), lower.cell(at)).stream()
                    .filter(part -> !part.isEmpty())
                    .collect(Collectors.joining(" ")));
        }
        return new Sheet.Row(upper.number(), headings);
    }
}
