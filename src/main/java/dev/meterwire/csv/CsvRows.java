package dev.meterwire.csv;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Rows of CSV that Excel opens with a double click, and in which text is never run as a formula. */
public final class CsvRows {
    /** Without it, Excel reads the file in the system's code page. */
    private static final char BYTE_ORDER_MARK = '\uFEFF';

    private static final Pattern FORMULA = Pattern.compile("[\\s\\h]*[=+\\-@＝＋－＠]|[\\t\\r\\n]");
    private static final Pattern NEEDS_QUOTES = Pattern.compile("[,;\"\\t\\r\\n]");

    private CsvRows() {}

    /** The start of a file. */
    public static String header(List<String> titles, ArchiveCsv.Dialect dialect) {
        return BYTE_ORDER_MARK + row(titles.stream().map(Value::of).toList(), dialect);
    }

    /** Null and a fault are an empty cell. */
    public static String row(List<? extends @Nullable Value> cells, ArchiveCsv.Dialect dialect) {
        StringJoiner row = new StringJoiner(dialect.separator(), "", "\r\n");
        for (Value value : cells) {
            row.add(cell(value, dialect));
        }
        return row.toString();
    }

    /** Names each value that is not a good measurement, like "flow=sensor_fault pressure=substituted". */
    public static String qualities(Map<String, Value> values) {
        StringJoiner causes = new StringJoiner(" ");
        values.forEach((name, value) -> {
            if (value.quality() != Quality.GOOD) {
                causes.add(name + "=" + value.quality().keyword());
            }
        });
        return causes.toString();
    }

    private static String cell(@Nullable Value value, ArchiveCsv.Dialect dialect) {
        if (value == null || value instanceof Value.Fault) {
            return "";
        }
        if (value instanceof Value.Flag) {
            return value.display();
        }
        return value.number().isPresent() ? value.display().replace('.', dialect.decimalMark()) : text(value.display());
    }

    /** Text that a spreadsheet would run as a formula gets an apostrophe before it. */
    private static String text(String text) {
        String inert = FORMULA.matcher(text).lookingAt() ? "'" + text : text;
        return NEEDS_QUOTES.matcher(inert).find() ? '"' + inert.replace("\"", "\"\"") + '"' : inert;
    }
}
