package dev.meterwire.store;

import static java.util.Objects.requireNonNull;

import dev.meterwire.runtime.WallClock;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Deletes history that has expired or must give way, and moves it after a step of the clock, a little at a time. */
final class HistoryRetention {
    private static final long EXPIRY_INTERVAL_NANOS = Duration.ofHours(1).toNanos();

    /** One transaction's rows. Their pages pass through the write-ahead log. */
    private static final int MOST_ROWS = 500;

    /** An eviction takes this part of the time that a table covers. */
    private static final int EVICTED_PARTS = 50;

    /** This part of a table's time goes last: by default an hour of polls, and 31 hours of minutes. */
    private static final int SPARED_PARTS = 24;

    private final HistoryConfig config;
    private final long startedAt = System.nanoTime();
    private final InstantSource wall;

    /** The wall clock at the start. Time is counted from it, so that a clock that leaps ahead expires nothing. */
    private final long startTs;

    private long nextExpiry = startedAt;

    HistoryRetention(HistoryConfig config, InstantSource wall) {
        this.config = config;
        this.wall = wall;
        this.startTs = wall.millis();
    }

    static boolean isEmpty(Database database) throws SQLException {
        for (HistoryTable table : HistoryTable.values()) {
            if (database.number(table.sql("SELECT max(id) FROM $")) != 0) {
                return false;
            }
        }
        return true;
    }

    /** Deletes some of what is too old, and says whether there may be more. It looks once an hour, to spare the flash. */
    boolean expire(Database database) throws SQLException {
        long elapsed = System.nanoTime() - startedAt;
        if (startedAt + elapsed < nextExpiry) {
            return false;
        }
        // A clock that was not set at the start has a day to be, before the rows that it dated can look old.
        boolean believed = !WallClock.isSet(startTs) && elapsed > Committer.CLOCK_IN_DOUBT.toNanos();
        long now = believed ? wall.millis() : Math.min(wall.millis(), startTs + TimeUnit.NANOSECONDS.toMillis(elapsed));
        boolean any = false;
        for (HistoryTable table : HistoryTable.values()) {
            long before = config.has(table)
                    ? now - config.keeps(table).toMillis() - HistoryTable.LONGEST_ROW_MILLIS
                    : Long.MAX_VALUE;
            any |= delete(database, table, before, Long.MAX_VALUE);
        }
        nextExpiry = any ? nextExpiry : System.nanoTime() + EXPIRY_INTERVAL_NANOS;
        return any;
    }

    /**
     * Deletes some of the oldest rows, the finest first, and says whether there were any. A site that is too large for
     * its limit still keeps its newest polls and minutes for as long as there are older ones to delete.
     */
    boolean evict(Database database) throws SQLException {
        for (HistoryTable table : List.of(HistoryTable.POLLS, HistoryTable.MINUTES)) {
            if (evict(database, table, config.keeps(table).toMillis() / SPARED_PARTS)) {
                return true;
            }
        }
        for (HistoryTable table : HistoryTable.values()) {
            if (evict(database, table, 0)) {
                return true;
            }
        }
        return false;
    }

    /** @param spared how many of its newest milliseconds the table keeps whole */
    private boolean evict(Database database, HistoryTable table, long spared) throws SQLException {
        long oldest = Long.MAX_VALUE;
        long newest = Long.MIN_VALUE;
        for (String device : devices(database, table)) {
            oldest = Math.min(
                    oldest, database.number(table.sql("SELECT min(first_ts) FROM $ WHERE device = ?"), device));
            newest = Math.max(
                    newest,
                    database.number(
                            table.sql("SELECT last_ts FROM $ WHERE device = ? ORDER BY first_ts DESC LIMIT 1"),
                            device));
        }
        if (oldest > newest) {
            return false;
        }
        long covered = Math.min(newest - oldest, config.keeps(table).toMillis());
        return delete(
                database, table, oldest + covered / EVICTED_PARTS + 1, spared == 0 ? Long.MAX_VALUE : newest - spared);
    }

    /**
     * Moves some rows of the epoch before into this one, by the size of the step between them; summaries go by whole
     * minutes or hours. Says whether there may be more.
     */
    boolean move(Database database, Epoch epoch) throws SQLException {
        ClockStep step = requireNonNull(epoch.step());
        boolean wasSet = WallClock.isSet(step.before());
        long from = wasSet
                ? step.before() - Committer.CLOCK_IN_DOUBT.toMillis() - HistoryTable.LONGEST_ROW_MILLIS
                : Long.MIN_VALUE;
        long to = wasSet ? Long.MAX_VALUE : WallClock.BUILD_DATE.toEpochMilli();
        int left = MOST_ROWS;
        for (HistoryTable table : HistoryTable.values()) {
            long by = table.floor(step.size() + table.grain() / 2);
            for (String device : devices(database, table)) {
                left -= database.update(
                        table.sql(
                                "UPDATE $ SET first_ts = first_ts + ?, last_ts = last_ts + ?, epoch = ? WHERE id IN (SELECT id FROM $ WHERE device = ? AND first_ts >= ? AND first_ts < ? AND epoch = ? LIMIT ?)"),
                        by,
                        by,
                        epoch.id(),
                        device,
                        from,
                        to,
                        epoch.id() - 1,
                        left);
                if (left == 0) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Deletes some rows that begin before one time and end by another, and says whether there were any. */
    private static boolean delete(Database database, HistoryTable table, long before, long endBy) throws SQLException {
        int left = MOST_ROWS;
        for (Iterator<String> devices = devices(database, table).iterator(); devices.hasNext() && left > 0; ) {
            left -= database.update(
                    table.sql(
                            "DELETE FROM $ WHERE id IN (SELECT id FROM $ WHERE device = ? AND first_ts < ? AND last_ts <= ? LIMIT ?)"),
                    devices.next(),
                    before,
                    endBy,
                    left);
        }
        return left < MOST_ROWS;
    }

    /** It leaps through the index from one device to the next, where DISTINCT would read all of it. */
    private static List<String> devices(Database database, HistoryTable table) throws SQLException {
        List<String> devices = new ArrayList<>();
        database.query(
                table.sql(
                        "WITH RECURSIVE found (device) AS (SELECT min(device) FROM $ UNION ALL SELECT (SELECT min(device) FROM $ WHERE device > found.device) FROM found WHERE device IS NOT NULL) SELECT device FROM found WHERE device IS NOT NULL"),
                row -> devices.add(row.getString(1)));
        return devices;
    }
}
