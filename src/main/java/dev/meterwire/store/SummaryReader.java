package dev.meterwire.store;

import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes summaries at any step from the coarsest table that is fine enough, and from another where that has expired. */
final class SummaryReader implements DeviceHistory.Batches<SummaryRow> {
    /** The part of a query that one table answers. */
    record Span(HistoryTable table, long from, long to) {}

    private final HistoryQuery query;
    private final Duration step;
    private final ZoneId zone;
    private final Deque<DeviceHistory.Batches<Tallies>> sources = new ArrayDeque<>();
    private @Nullable Tallies open;

    SummaryReader(DeviceHistory history, HistoryConfig config, HistoryQuery query, Duration step, ZoneId zone) {
        this.query = query;
        this.step = step;
        this.zone = zone;
        spans(history, config, query, step)
                .forEach(span -> sources.add(history.tallies(span.table(), span.from(), span.to())));
    }

    /** The oldest first. */
    static List<Span> spans(DeviceHistory history, HistoryConfig config, HistoryQuery query, Duration step) {
        List<HistoryTable> tables =
                preferred(step.toMillis()).stream().filter(config::has).toList();
        List<Span> spans = new ArrayList<>();
        long end = query.to();
        for (int index = 0; index < tables.size() && end > query.from(); ) {
            HistoryTable table = tables.get(index);
            long oldest = history.oldest(table).orElse(end);
            do {
                index++;
            } while (index < tables.size() && !hasRowBefore(history, tables.get(index), oldest));
            boolean suffices = index == tables.size() || oldest <= query.from();
            long start =
                    suffices ? query.from() : Math.min(end, tables.get(index).ceiling(oldest));
            if (start < end) {
                spans.add(0, new Span(table, table.floor(start), table.ceiling(end)));
            }
            end = start;
        }
        return spans;
    }

    @Override
    public @Nullable List<SummaryRow> next() {
        if (sources.isEmpty()) {
            return null;
        }
        List<SummaryRow> rows = new ArrayList<>();
        List<Tallies> batch = sources.getFirst().next();
        if (batch == null) {
            sources.remove();
            if (sources.isEmpty()) {
                close(rows);
            }
            return rows;
        }
        for (Tallies tallies : batch) {
            long start = SummaryRow.startOfStep(tallies.ts(), step, zone);
            if (open == null || open.ts() != start) {
                close(rows);
                open = new Tallies(start, tallies.names());
            }
            open.add(tallies);
        }
        return rows;
    }

    private void close(List<SummaryRow> rows) {
        if (open != null) {
            Map<String, Summary> values = open.summaries(query::wants);
            if (!values.isEmpty()) {
                rows.add(new SummaryRow(open.ts(), values));
            }
        }
    }

    private static List<HistoryTable> preferred(long step) {
        if (step % HistoryTable.HOURS.grain() == 0) {
            return List.of(HistoryTable.HOURS, HistoryTable.MINUTES, HistoryTable.POLLS);
        }
        return step % HistoryTable.MINUTES.grain() == 0
                ? List.of(HistoryTable.MINUTES, HistoryTable.POLLS, HistoryTable.HOURS)
                : List.of(HistoryTable.POLLS, HistoryTable.MINUTES, HistoryTable.HOURS);
    }

    private static boolean hasRowBefore(DeviceHistory history, HistoryTable table, long ts) {
        return history.rowAt(table, ts - table.grain()).isPresent();
    }
}
