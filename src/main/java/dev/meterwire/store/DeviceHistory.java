package dev.meterwire.store;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One device's history, joined from the database and from the polls that are still in the journal. It reads a window
 * of time in each transaction, so memory stays small and a slow reader holds nothing up.
 */
final class DeviceHistory implements AutoCloseable {
    private static final int BLOCKS_IN_A_WINDOW = 2;
    private static final int SUMMARIES_IN_A_WINDOW = 200;
    private static final int POLLS_IN_A_WINDOW = 250;

    /** Successive batches; null after the last. */
    interface Batches<T> {
        @Nullable
        List<T> next();
    }

    /** A poll in the journal, and its right date. */
    private record Recent(long ts, Frame frame) {
        Sample sample() {
            return frame.sample().at(ts);
        }
    }

    private final ReadOnlyStore store;
    private final String device;

    /** By date. */
    private final List<Recent> recent = new ArrayList<>();

    private DeviceHistory(ReadOnlyStore store, String device) {
        this.store = store;
        this.device = device;
    }

    static DeviceHistory open(StoreConfig config, String device) {
        DeviceHistory history = new DeviceHistory(ReadOnlyStore.open(config.folder()), device);
        try {
            if (config.history().isOn()) {
                history.readJournal();
            }
            return history;
        } catch (RuntimeException e) {
            history.close();
            throw e;
        }
    }

    /** From a table of blocks. Polls from the journal are whole, whichever table it is. */
    Batches<Sample> samples(HistoryTable table, long from, long to) {
        return new Windows<>(table, from, to, row -> row.samples(device), sample -> sample, Sample::ts);
    }

    /** From a table of summaries, or one for each poll. The times are multiples of the table's grain. */
    Batches<Tallies> tallies(HistoryTable table, long from, long to) {
        Function<HistoryRow, List<Tallies>> decoder = table == HistoryTable.POLLS
                ? row -> row.samples(device).stream().map(Tallies::of).toList()
                : row -> List.of(row.tallies());
        return new Windows<>(table, from, to, decoder, Tallies::of, Tallies::ts);
    }

    /** From when the table has the device's history; empty if it has none. */
    OptionalLong oldest(HistoryTable table) {
        LongStream inJournal = recent.stream().limit(1).mapToLong(poll -> table.floor(poll.ts()));
        return LongStream.concat(
                        inJournal,
                        time(
                                table,
                                "SELECT first_ts FROM $ WHERE device = ? AND first_ts >= ? ORDER BY first_ts LIMIT 1",
                                Long.MIN_VALUE)
                                .stream())
                .min();
    }

    /** When the table's last row that begins at or before a time begins. */
    OptionalLong rowAt(HistoryTable table, long ts) {
        return time(
                table, "SELECT first_ts FROM $ WHERE device = ? AND first_ts <= ? ORDER BY first_ts DESC LIMIT 1", ts);
    }

    /** The time of the newest poll; if only summaries are left, the end of the newest. */
    OptionalLong newest() {
        if (!recent.isEmpty()) {
            return OptionalLong.of(recent.get(recent.size() - 1).ts());
        }
        return Stream.of(HistoryTable.POLLS, HistoryTable.MINUTES, HistoryTable.HOURS)
                .flatMapToLong(table -> time(
                        table,
                        "SELECT last_ts FROM $ WHERE device = ? AND first_ts <= ? ORDER BY first_ts DESC LIMIT 1",
                        Long.MAX_VALUE)
                        .stream())
                .findFirst();
    }

    /** The names of the points in the table's rows for a range, and in the journal's polls. */
    Set<String> points(HistoryTable table, long from, long to) {
        Set<String> points = new LinkedHashSet<>();
        store.read(2, tables -> {
            tables.database()
                    .query(
                            table.sql(
                                    "SELECT DISTINCT shape FROM $ WHERE device = ? AND first_ts > ? AND first_ts < ? AND last_ts >= ?"),
                            row -> tables.nameLists().namesOf(row.getLong(1)).ifPresent(points::addAll),
                            device,
                            from - HistoryTable.LONGEST_ROW_MILLIS,
                            to,
                            from);
            return true;
        });
        recent.stream()
                .filter(poll -> poll.ts() >= from && poll.ts() < to)
                .map(poll -> poll.frame().names())
                .distinct()
                .forEach(points::addAll);
        return points;
    }

    OptionalLong oldestInJournal() {
        return recent.stream().mapToLong(Recent::ts).findFirst();
    }

    @Override
    public void close() {
        store.close();
    }

    private void readJournal() {
        Timeline timeline = new Timeline(0);
        List<Frame> polls = store.journal(frame -> {
            timeline.add(frame);
            return frame.isPoll() && frame.device().equals(device);
        });
        polls.forEach(frame -> recent.add(new Recent(timeline.date(frame.position(), frame.ts()), frame)));
        recent.sort(Comparator.comparingLong(Recent::ts));
    }

    private OptionalLong time(HistoryTable table, String sql, long ts) {
        return store.read(2, tables -> tables.database().optionalNumber(table.sql(sql), device, ts))
                .orElse(OptionalLong.empty());
    }

    /** Walks through a range of one table in order of time. */
    private final class Windows<T> implements Batches<T> {
        private final HistoryTable table;
        private final long to;
        private final Function<HistoryRow, List<T>> ofRow;
        private final Function<Sample, T> ofPoll;
        private final ToLongFunction<T> time;
        private long at;
        private int nextRecent;

        Windows(
                HistoryTable table,
                long from,
                long to,
                Function<HistoryRow, List<T>> ofRow,
                Function<Sample, T> ofPoll,
                ToLongFunction<T> time) {
            this.table = table;
            this.at = from;
            this.to = to;
            this.ofRow = ofRow;
            this.ofPoll = ofPoll;
            this.time = time;
            while (nextRecent < recent.size() && recent.get(nextRecent).ts() < from) {
                nextRecent++;
            }
        }

        @Override
        public @Nullable List<T> next() {
            if (at >= to) {
                return null;
            }
            int beyond = nextRecent + POLLS_IN_A_WINDOW;
            long latest = beyond < recent.size()
                    ? Math.min(to, table.ceiling(recent.get(beyond).ts() + 1))
                    : to;
            List<T> items = new ArrayList<>();
            Window window =
                    store.read(2, tables -> readRows(tables, latest, items)).orElse(new Window(latest, 0));
            for (; nextRecent < recent.size() && recent.get(nextRecent).ts() < window.end(); nextRecent++) {
                if (recent.get(nextRecent).frame().position() >= window.transferred()) {
                    items.add(ofPoll.apply(recent.get(nextRecent).sample()));
                }
            }
            items.sort(Comparator.comparingLong(time));
            at = window.end();
            return items;
        }

        private Window readRows(EventTables tables, long latest, List<T> items) throws SQLException {
            Database database = tables.database();
            long end = database.optionalNumber(
                            table.sql(
                                    "SELECT first_ts FROM $ WHERE device = ? AND first_ts > ? AND first_ts < ? ORDER BY first_ts LIMIT 1 OFFSET ?"),
                            device,
                            at,
                            latest,
                            (table.grain() == 1 ? BLOCKS_IN_A_WINDOW : SUMMARIES_IN_A_WINDOW) - 1)
                    .orElse(latest);
            database.query(
                    table.sql(
                            "SELECT first_ts, shape, body FROM $ WHERE device = ? AND first_ts > ? AND first_ts < ? AND last_ts >= ? ORDER BY first_ts, last_ts, epoch"),
                    row -> {
                        for (T item : HistoryRow.read(row, tables.nameLists())
                                .map(ofRow)
                                .orElse(List.of())) {
                            if (time.applyAsLong(item) >= at && time.applyAsLong(item) < end) {
                                items.add(item);
                            }
                        }
                    },
                    device,
                    at - HistoryTable.LONGEST_ROW_MILLIS,
                    end,
                    at);
            return new Window(end, ReadOnlyStore.transferred(tables));
        }
    }

    /** Where a window ends, and what the database held of the journal when it was read. */
    private record Window(long end, long transferred) {}
}
