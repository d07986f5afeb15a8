package dev.meterwire.store;

import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Adds polls to the history, inside one transaction of the caller's. It gathers them, to write few and full rows. */
final class HistoryWriter {
    /** States are written again after this long without a change, so that they outlive the expiry of older rows. */
    private static final long STATES_RENEWAL_MILLIS = Duration.ofDays(1).toMillis();

    private static final String INSERT = "INSERT INTO $ VALUES (NULL, ?, ?, ?, ?, ?, ?)";

    private record BlockKey(HistoryTable table, long shape) {}

    private final Database database;
    private final PointNameLists nameLists;
    private final boolean keepsPolls;
    private final boolean keepsMinutes;
    private final boolean keepsHours;
    private @Nullable DeviceRows rows;

    HistoryWriter(EventTables tables, HistoryConfig config) {
        this.database = tables.database();
        this.nameLists = tables.nameLists();
        this.keepsPolls = config.has(HistoryTable.POLLS);
        this.keepsMinutes = config.has(HistoryTable.MINUTES);
        this.keepsHours = config.has(HistoryTable.HOURS);
    }

    /** Give it each device's polls together, or the rows will be short. */
    void add(Sample sample, long epoch) throws SQLException {
        if (rows == null || rows.epoch != epoch || !rows.device.equals(sample.device())) {
            finish();
            rows = new DeviceRows(sample.device(), epoch);
        }
        rows.add(sample);
    }

    void finish() throws SQLException {
        if (rows != null) {
            rows.finish();
            rows = null;
        }
    }

    /** The rows of one device that are not written yet. */
    private final class DeviceRows {
        private final String device;
        private final long epoch;
        private final Map<BlockKey, SampleBlock> blocks = new HashMap<>(4);
        private final States states = new States();
        private long statesTs = Long.MAX_VALUE;
        private @Nullable Tallies minute;
        private @Nullable Tallies hour;

        DeviceRows(String device, long epoch) throws SQLException {
            this.device = device;
            this.epoch = epoch;
            database.query(
                    HistoryTable.STATES.sql(
                            "SELECT first_ts, shape, body FROM $ WHERE device = ? ORDER BY first_ts DESC LIMIT 1"),
                    row -> {
                        for (Sample sample : HistoryRow.read(row, nameLists)
                                .map(read -> read.samples(device))
                                .orElse(List.of())) {
                            states.follow(sample, change -> {});
                            statesTs = sample.ts();
                        }
                    },
                    device);
        }

        void add(Sample sample) throws SQLException {
            if (keepsPolls) {
                addToBlock(HistoryTable.POLLS, sample);
            }
            long start = HistoryTable.MINUTES.floor(sample.ts());
            if (minute == null || minute.ts() != start) {
                finishMinute();
                minute = new Tallies(start, sample.names());
            }
            minute.add(sample);
            addStates(sample);
        }

        void finish() throws SQLException {
            for (Map.Entry<BlockKey, SampleBlock> block : blocks.entrySet()) {
                write(block.getKey(), block.getValue());
            }
            finishMinute();
            finishHour();
        }

        private void addStates(Sample sample) throws SQLException {
            List<StateChange> changes = new ArrayList<>();
            states.follow(sample, changes::add);
            boolean stale = sample.ts() < statesTs || sample.ts() - statesTs >= STATES_RENEWAL_MILLIS;
            if (stale) {
                states.keepOnly(sample.names());
            }
            if (stale || !changes.isEmpty()) {
                statesTs = sample.ts();
                Sample snapshot = states.snapshot(device, sample.ts());
                if (!snapshot.names().isEmpty()) {
                    addToBlock(HistoryTable.STATES, snapshot);
                }
            }
        }

        private void addToBlock(HistoryTable table, Sample sample) throws SQLException {
            BlockKey key = new BlockKey(table, nameLists.idOf(sample.names()));
            SampleBlock block = blocks.get(key);
            if (block == null || !block.takes(sample)) {
                if (block != null) {
                    write(key, block);
                }
                block = new SampleBlock(sample.ts(), sample.names());
                blocks.put(key, block);
            }
            block.add(sample);
        }

        private void write(BlockKey key, SampleBlock block) throws SQLException {
            database.update(
                    key.table().sql(INSERT),
                    device,
                    block.firstTs(),
                    block.lastTs(),
                    epoch,
                    key.shape(),
                    block.finish());
        }

        private void finishMinute() throws SQLException {
            Tallies done = minute;
            if (done == null) {
                return;
            }
            if (keepsMinutes) {
                merge(HistoryTable.MINUTES, done);
            }
            long start = HistoryTable.HOURS.floor(done.ts());
            if (hour == null || hour.ts() != start) {
                finishHour();
                hour = new Tallies(start, done.names());
            }
            hour.add(done);
        }

        private void finishHour() throws SQLException {
            if (hour != null && keepsHours) {
                merge(HistoryTable.HOURS, hour);
            }
        }

        /** Adds to the row that an earlier transaction began for the same minute or hour, or makes one. */
        private void merge(HistoryTable table, Tallies later) throws SQLException {
            Map<Long, Tallies> begun = new HashMap<>(2);
            database.query(
                    table.sql(
                            "SELECT first_ts, shape, body, id FROM $ WHERE device = ? AND first_ts = ? AND epoch = ? ORDER BY id DESC LIMIT 1"),
                    row -> {
                        long id = row.getLong(4);
                        HistoryRow.read(row, nameLists).ifPresent(read -> begun.put(id, read.tallies()));
                    },
                    device,
                    later.ts(),
                    epoch);
            if (begun.isEmpty()) {
                database.update(
                        table.sql(INSERT),
                        device,
                        later.ts(),
                        later.ts() + table.grain() - 1,
                        epoch,
                        nameLists.idOf(later.names()),
                        later.encode());
            }
            for (Map.Entry<Long, Tallies> row : begun.entrySet()) {
                Tallies both = row.getValue();
                both.add(later);
                database.update(
                        table.sql("UPDATE $ SET shape = ?, body = ? WHERE id = ?"),
                        nameLists.idOf(both.names()),
                        both.encode(),
                        row.getKey());
            }
        }
    }
}
