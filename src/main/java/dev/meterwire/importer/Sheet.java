package dev.meterwire.importer;

import java.util.List;

/**
 * A worksheet, or a whole CSV file, as rows of text. Empty rows are left out.
 *
 * @param name empty for a CSV file
 * @param decimalComma whether a comma in a number is known to be a decimal one
 */
record Sheet(String name, List<Row> rows, boolean decimalComma) {
    static final int MAX_ROWS = 5000;
    static final int MAX_COLUMNS = 64;

    /** @param number as the user's editor shows it */
    record Row(long number, List<String> cells) {
        static Row of(long number, List<String> typed) {
            return new Row(
                    number, typed.stream().limit(MAX_COLUMNS).map(Cells::clean).toList());
        }

        String cell(int column) {
            return column >= 0 && column < cells.size() ? cells.get(column) : "";
        }

        List<String> filled() {
            return cells.stream().filter(cell -> !cell.isEmpty()).toList();
        }
    }

    String place(Row row) {
        return (name.isEmpty() ? "row " : name + "!") + row.number();
    }
}
