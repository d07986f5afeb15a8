package dev.meterwire.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Keyword;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.text.DecimalFormatSymbols;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Archive records as a file that Excel opens with a double click: a row for each period, a column for each point. */
public final class ArchiveCsv {
    /** Without it, Excel reads the file in the system's code page. */
    private static final char BYTE_ORDER_MARK = '\uFEFF';
    /** Excel takes this for a date in every locale, which it does not with a T in the middle. */
    private static final DateTimeFormatter PERIOD = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT);

    private static final Pattern FORMULA = Pattern.compile("[\\s\\h]*[=+\\-@＝＋－＠]|[\\t\\r\\n]");
    private static final Pattern NEEDS_QUOTES = Pattern.compile("[,;\"\\t\\r\\n]");

    /** Excel splits rows and reads numbers by the computer's regional settings, so the file has to match them. */
    public enum Dialect implements Keyword {
        /** Commas between cells, and a decimal point. */
        COMMA(",", '.'),
        /** Semicolons between cells, and a decimal comma: for Russia and most of Europe. */
        SEMICOLON(";", ',');

        private final String separator;
        private final char decimalMark;

        Dialect(String separator, char decimalMark) {
            this.separator = separator;
            this.decimalMark = decimalMark;
        }

        public static Dialect of(Locale locale) {
            return DecimalFormatSymbols.getInstance(locale).getDecimalSeparator() == ',' ? SEMICOLON : COMMA;
        }
    }

    private record Row(String kind, LocalDateTime period) {}

    private ArchiveCsv() {}

    /**
     * The whole file, as UTF-8. A fault is an empty cell, and the last column names its cause.
     *
     * @param records of one device, in the order in which they were read
     * @param points the device's declarations, for the units in the header; may be empty
     */
    public static byte[] of(Collection<ArchiveRecord> records, List<Point> points, Dialect dialect) {
        List<ArchiveRecord> rows = newest(records);
        Set<String> columns = new LinkedHashSet<>();
        rows.forEach(record -> columns.addAll(record.values().keySet()));

        StringBuilder file = new StringBuilder(header(columns, points, dialect));
        rows.forEach(record -> file.append(row(record, columns, dialect)));
        return file.toString().getBytes(UTF_8);
    }

    /** The start of a file that is written a {@link #row(ArchiveRecord, Collection, Dialect) row} at a time. */
    public static String header(Collection<String> columns, List<Point> points, Dialect dialect) {
        StringJoiner header = cells(dialect).add("device").add("kind").add("period");
        columns.forEach(column -> header.add(text(title(column, points))));
        return BYTE_ORDER_MARK + header.add("quality").toString();
    }

    public static String row(ArchiveRecord record, Collection<String> columns, Dialect dialect) {
        StringJoiner row = cells(dialect)
                .add(text(record.device()))
                .add(text(record.kind()))
                .add(PERIOD.format(record.period()));
        columns.forEach(column -> row.add(cell(record.values().get(column), dialect)));
        return row.add(text(qualities(record))).toString();
    }

    /** By kind and period. A period that was read again stands once, as it was read last, so that sums are right. */
    public static List<ArchiveRecord> newest(Collection<ArchiveRecord> records) {
        Map<Row, ArchiveRecord> rows =
                new TreeMap<>(Comparator.comparing(Row::kind).thenComparing(Row::period));
        records.forEach(record -> rows.put(new Row(record.kind(), record.period()), record));
        return List.copyOf(rows.values());
    }

    private static StringJoiner cells(Dialect dialect) {
        return new StringJoiner(dialect.separator, "", "\r\n");
    }

    private static String title(String column, List<Point> points) {
        return points.stream()
                .filter(point ->
                        point.role() == Point.Role.ARCHIVE && point.name().equals(column))
                .filter(point -> !point.unit().isEmpty())
                .findFirst()
                .map(point -> column + " (" + point.unit() + ")")
                .orElse(column);
    }

    private static String cell(@Nullable Value value, Dialect dialect) {
        if (value == null || value instanceof Value.Fault) {
            return "";
        }
        return value.number().isPresent() ? value.display().replace('.', dialect.decimalMark) : text(value.display());
    }

    private static String qualities(ArchiveRecord record) {
        StringJoiner causes = new StringJoiner(" ");
        record.values().forEach((name, value) -> {
            if (value.quality() != Quality.GOOD) {
                causes.add(name + "=" + value.quality().keyword());
            }
        });
        return causes.toString();
    }

    /** Text that a spreadsheet would run as a formula gets an apostrophe before it. */
    private static String text(String text) {
        String inert = FORMULA.matcher(text).lookingAt() ? "'" + text : text;
        return NEEDS_QUOTES.matcher(inert).find() ? '"' + inert.replace("\"", "\"\"") + '"' : inert;
    }
}
