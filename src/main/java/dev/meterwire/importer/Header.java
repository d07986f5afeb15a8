package dev.meterwire.importer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which column of a table holds what. */
final class Header {
    private final Sheet.Row headings;
    private final List<Sheet.Row> body;
    private final Map<Column, Integer> columns = new EnumMap<>(Column.class);
    private final List<Integer> otherNames = new ArrayList<>();
    private final List<String> unused = new ArrayList<>();

    Header(Sheet.Row headings, List<Sheet.Row> body) {
        this.headings = headings;
        this.body = body;
        List<Integer> addresses = new ArrayList<>();
        for (int at = 0; at < headings.cells().size(); at++) {
            int index = at;
            Optional<Column> column = meaning(at, addresses);
            if (column.equals(Optional.of(Column.ADDRESS))) {
                addresses.add(at);
            } else if (column.equals(Optional.of(Column.NAME)) && has(Column.NAME)) {
                otherNames.add(at);
            } else if (column.isEmpty() || columns.putIfAbsent(column.get(), at) != null) {
                Optional.of(headings.cell(at))
                        .filter(heading -> !heading.isEmpty() && !filled(index).isEmpty())
                        .ifPresent(unused::add);
            }
        }
        addresses.stream()
                .max(Comparator.comparingDouble(this::worthAsAddress))
                .ifPresent(at -> columns.put(Column.ADDRESS, at));
        if (has(Column.DESCRIPTION) && 4 * variety(Column.NAME) < variety(Column.DESCRIPTION) && otherNames.isEmpty()) {
            // Names that keep repeating are those of groups.
            columns.remove(Column.NAME);
        }
        int offset = columns.getOrDefault(Column.OFFSET, -1);
        if (offset >= 0 && addresses.stream().anyMatch(address -> goTogether(address, offset))) {
            columns.remove(Column.OFFSET);
        }
    }

    /** How many headings the row has; 0 unless it has one for addresses and another, and no address itself. */
    static int score(Sheet.Row row) {
        if (row.cells().stream()
                .flatMap(cell -> TypedAddress.parse(cell, false).stream())
                .anyMatch(address -> address.form() != TypedAddress.Form.BARE_HEXADECIMAL)) {
            return 0;
        }
        List<List<Column>> named = row.cells().stream()
                .map(Column::namedBy)
                .filter(meanings -> !meanings.isEmpty())
                .toList();
        return named.size() >= 2 && named.stream().anyMatch(meanings -> meanings.contains(Column.ADDRESS))
                ? named.size()
                : 0;
    }

    boolean has(Column column) {
        return columns.containsKey(column);
    }

    /** Empty if the table has no such column. */
    String cell(Sheet.Row row, Column column) {
        return row.cell(columns.getOrDefault(column, -1));
    }

    /** From the first column of names that has one for this row, or else its description. */
    String label(Sheet.Row row) {
        return Stream.of(
                        List.of(cell(row, Column.NAME)),
                        otherNames.stream().map(row::cell).toList())
                .flatMap(List::stream)
                .filter(name -> !name.isEmpty())
                .findFirst()
                .orElse(cell(row, Column.DESCRIPTION));
    }

    /** In lower case. */
    String heading(Column column) {
        return Cells.plain(cell(headings, column));
    }

    /** Whether the row has cells beyond the last heading, as when a separator in a cell has shifted the others. */
    boolean isOverrunBy(Sheet.Row row) {
        int width = headings.cells().size();
        return row.cells().stream().skip(width).anyMatch(cell -> !cell.isEmpty())
                && body.stream().filter(other -> other.cells().size() > width).count() < body.size();
    }

    List<String> unusedHeadings() {
        return unused;
    }

    /** The first meaning that most of the cells fit. A heading with only one meaning has it whatever the cells are. */
    private Optional<Column> meaning(int at, List<Integer> addresses) {
        List<Column> named = Column.namedBy(headings.cell(at));
        if (named.contains(Column.OFFSET)) {
            boolean otherAddresses = !addresses.isEmpty()
                    || IntStream.range(at + 1, headings.cells().size())
                            .anyMatch(later ->
                                    Column.namedBy(headings.cell(later)).equals(List.of(Column.ADDRESS)));
            return Optional.of(otherAddresses ? Column.OFFSET : Column.ADDRESS);
        }
        List<String> cells = filled(at);
        return named.stream()
                .filter(column -> 2 * cells.stream().filter(column::fits).count() >= cells.size())
                .findFirst()
                .or(() ->
                        named.stream().findFirst().filter(column -> column != Column.ACCESS && column != Column.TABLE));
    }

    /** The fullest column wins. Among equals, numbers like 40001 leave the least doubt, and then "address" the least. */
    private double worthAsAddress(int at) {
        List<TypedAddress> parsed = filled(at).stream()
                .flatMap(cell -> TypedAddress.parse(cell, false).stream())
                .toList();
        boolean modicon = !parsed.isEmpty()
                && parsed.stream().allMatch(address -> address.modiconTable().isPresent());
        boolean named = Cells.plain(headings.cell(at)).matches(".*(addr|адрес|hex).*");
        return parsed.size() + (modicon ? 0.5 : 0) + (named ? 0.25 : 0);
    }

    /** Beside "Register", a column "Offset" often holds the same address counted from 0, and not a value's offset. */
    private boolean goTogether(int one, int other) {
        List<Integer> differences = new ArrayList<>();
        for (Sheet.Row row : body) {
            TypedAddress.parse(row.cell(one), false)
                    .ifPresent(address -> TypedAddress.parse(row.cell(other), false)
                            .ifPresent(offset -> differences.add((address.number() - offset.number()) % 10_000)));
        }
        return differences.size() > 1 && 2 * differences.stream().distinct().count() <= differences.size();
    }

    private long variety(Column column) {
        return filled(columns.getOrDefault(column, -1)).stream().distinct().count();
    }

    private List<String> filled(int at) {
        return body.stream()
                .filter(row -> row.filled().size() > 1)
                .map(row -> row.cell(at))
                .filter(cell -> !cell.isEmpty())
                .toList();
    }
}
