package dev.meterwire.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.csv.CsvRows;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.store.History;
import dev.meterwire.store.HistoryQuery;
import dev.meterwire.store.StateChange;
import dev.meterwire.store.Summary;
import dev.meterwire.store.SummaryRow;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a range of history as one table: a row for each reading or step, and a column for each point or each figure
 * of its summary. Several devices follow one another. It blocks, and streams, so any range takes the same memory.
 */
public final class HistoryExport {
    private static final String QUALITY = "quality";
    private static final List<String> FIGURES = List.of("min", "mean", "max", "last", "count");

    /** With the header. Excel takes twice as many, but the library keeps a list as long as the sheet, and grows it by copying. */
    private static final int ROWS_IN_A_SHEET = 500_001;

    /** @param points the device's declarations, for the units in the header; may be empty */
    public record Part(HistoryQuery query, List<Point> points) {}

    private interface Format {
        TableWriter open(List<String> columns) throws IOException;
    }

    private final History history;
    private final List<Part> parts;
    private final @Nullable Duration step;
    private final ZoneId zone;

    /**
     * @param step null for the readings themselves
     * @param zone of the column {@code time}, and of the midnight at which a day's step begins
     */
    public HistoryExport(History history, List<Part> parts, @Nullable Duration step, ZoneId zone) {
        this.history = history;
        this.parts = List.copyOf(parts);
        this.step = step;
        this.zone = zone;
    }

    /** For one device. */
    public HistoryExport(
            History history, HistoryQuery query, @Nullable Duration step, ZoneId zone, List<Point> points) {
        this(history, List.of(new Part(query, points)), step, zone);
    }

    /** Writes UTF-8, leaves the stream open, and returns the number of rows. */
    public long writeCsv(OutputStream out, ArchiveCsv.Dialect dialect) throws IOException {
        return writeCsv(new BufferedWriter(new OutputStreamWriter(out, UTF_8)), dialect);
    }

    public long writeCsv(Writer out, ArchiveCsv.Dialect dialect) throws IOException {
        return write(columns -> new CsvTableWriter(out, dialect, zone, columns));
    }

    /** Leaves the stream open, and returns the number of rows. */
    public long writeXlsx(OutputStream out) throws IOException {
        return writeXlsx(out, ROWS_IN_A_SHEET);
    }

    long writeXlsx(OutputStream out, int rowsInASheet) throws IOException {
        return write(columns -> new XlsxTableWriter(out, zone, columns, rowsInASheet));
    }

    private long write(Format format) throws IOException {
        List<String> columns = new ArrayList<>();
        List<Map<String, Integer>> places =
                parts.stream().map(part -> place(part, columns)).toList();
        if (step == null) {
            columns.add(QUALITY);
        }
        Rows rows = new Rows(format.open(columns), columns.size());
        for (int index = 0; index < parts.size(); index++) {
            if (step == null) {
                writeReadings(parts.get(index).query(), places.get(index), rows);
            } else {
                writeSummaries(parts.get(index).query(), step, places.get(index), rows);
            }
        }
        rows.table.finish();
        return rows.count;
    }

    /** Adds the columns that the part needs, and says where each of its points begins. */
    private Map<String, Integer> place(Part part, List<String> columns) {
        HistoryQuery query = part.query();
        Set<String> states = new LinkedHashSet<>();
        if (step != null) {
            try (Stream<StateChange> changes = history.changes(query)) {
                changes.forEach(change -> states.add(change.point()));
            }
        }
        Map<String, Integer> places = new HashMap<>();
        for (String point : query.points().isEmpty() ? history.points(query, step) : query.points()) {
            String unit = part.points().stream()
                    .filter(declared -> declared.role() == Point.Role.READING
                            && declared.name().equals(point)
                            && !declared.unit().isEmpty())
                    .findFirst()
                    .map(declared -> " (" + declared.unit() + ")")
                    .orElse("");
            List<String> titles = step == null || states.contains(point)
                    ? List.of(point + unit)
                    : FIGURES.stream()
                            .map(figure -> point + " " + figure + (figure.equals("count") ? "" : unit))
                            .toList();
            if (!columns.contains(titles.get(0))) {
                columns.addAll(titles);
            }
            // A point that was a state for part of the range has one column, and its numbers are left out.
            places.put(titles.size() == 1 ? point : summaryKey(point), columns.indexOf(titles.get(0)));
        }
        return places;
    }

    private void writeReadings(HistoryQuery query, Map<String, Integer> places, Rows rows) throws IOException {
        try (Stream<Reading> readings = history.readings(query)) {
            for (Iterator<Reading> each = readings.iterator(); each.hasNext(); ) {
                Reading reading = each.next();
                reading.values().forEach((point, value) -> rows.set(places.get(point), 0, value));
                String qualities = CsvRows.qualities(reading.values());
                rows.set(rows.cells.size() - 1, 0, qualities.isEmpty() ? null : Value.of(qualities));
                rows.write(query.device(), reading.ts());
            }
        }
    }

    /** A row for each step in which something was measured or a state changed. A state is as it stood at the step's end. */
    private void writeSummaries(HistoryQuery query, Duration size, Map<String, Integer> places, Rows rows)
            throws IOException {
        try (Stream<SummaryRow> summaryStream = history.summaries(query, size, zone);
                Stream<StateChange> changeStream = history.changes(query)) {
            Iterator<SummaryRow> summaries = summaryStream.iterator();
            Iterator<StateChange> changes = changeStream.iterator();
            Map<String, Value> states = new HashMap<>();
            SummaryRow summary = next(summaries);
            StateChange change = next(changes);
            for (; change != null && change.ts() <= query.from(); change = next(changes)) {
                states.put(change.point(), change.value());
            }
            while (summary != null || change != null) {
                long ts = Math.min(
                        summary == null ? Long.MAX_VALUE : summary.ts(),
                        change == null ? Long.MAX_VALUE : SummaryRow.startOfStep(change.ts(), size, zone));
                for (;
                        change != null && SummaryRow.startOfStep(change.ts(), size, zone) <= ts;
                        change = next(changes)) {
                    states.put(change.point(), change.value());
                }
                states.forEach((point, value) -> rows.set(places.get(point), 0, value));
                if (summary != null && summary.ts() == ts) {
                    summary.values().forEach((point, figures) -> rows.set(places.get(summaryKey(point)), figures));
                    summary = next(summaries);
                }
                rows.write(query.device(), ts);
            }
        }
    }

    private static String summaryKey(String point) {
        return point + " " + FIGURES.get(0);
    }

    private static <T> @Nullable T next(Iterator<T> items) {
        return items.hasNext() ? items.next() : null;
    }

    /** The row that is being filled, and the table that it goes to. */
    private static final class Rows {
        private final TableWriter table;
        private final List<@Nullable Value> cells;
        private long count;

        Rows(TableWriter table, int width) {
            this.table = table;
            this.cells = new ArrayList<>(Collections.nCopies(width, null));
        }

        /** @param place null for a point that has appeared since the header was written */
        void set(@Nullable Integer place, int offset, @Nullable Value value) {
            if (place != null) {
                cells.set(place + offset, value);
            }
        }

        void set(@Nullable Integer place, Summary summary) {
            double[] figures = {summary.min(), summary.mean(), summary.max(), summary.last(), (double) summary.count()};
            for (int index = 0; index < figures.length; index++) {
                set(place, index, Value.of(figures[index]));
            }
        }

        void write(String device, long ts) throws IOException {
            table.row(device, ts, cells);
            Collections.fill(cells, null);
            count++;
        }
    }
}
