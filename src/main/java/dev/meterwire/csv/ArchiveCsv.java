package dev.meterwire.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Keyword;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import java.text.DecimalFormatSymbols;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Archive records as a file that Excel opens with a double click: a row for each period, a column for each point. */
public final class ArchiveCsv {
    /** Excel takes this for a date in every locale, which it does not with a T in the middle. */
    private static final DateTimeFormatter PERIOD = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT);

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

        String separator() {
            return separator;
        }

        char decimalMark() {
            return decimalMark;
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
        List<String> titles = new ArrayList<>(List.of("device", "kind", "period"));
        columns.forEach(column -> titles.add(title(column, points)));
        titles.add("quality");
        return CsvRows.header(titles, dialect);
    }

    public static String row(ArchiveRecord record, Collection<String> columns, Dialect dialect) {
        List<@Nullable Value> cells = new ArrayList<>(
                List.of(Value.of(record.device()), Value.of(record.kind()), Value.of(PERIOD.format(record.period()))));
        columns.forEach(column -> cells.add(record.values().get(column)));
        cells.add(Value.of(CsvRows.qualities(record.values())));
        return CsvRows.row(cells, dialect);
    }

    /** By kind and period. A period that was read again stands once, as it was read last, so that sums are right. */
    public static List<ArchiveRecord> newest(Collection<ArchiveRecord> records) {
        Map<Row, ArchiveRecord> rows =
                new TreeMap<>(Comparator.comparing(Row::kind).thenComparing(Row::period));
        records.forEach(record -> rows.put(new Row(record.kind(), record.period()), record));
        return List.copyOf(rows.values());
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
}
