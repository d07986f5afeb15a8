package dev.meterwire.store;

import dev.meterwire.event.StoreStatus;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;

/** What leaves the log, and when: delivered entries in the course of things, and undelivered ones only for room. */
final class Retention {
    /** Results outlive their delivery as the audit record, and so that repeats are known after a restart. */
    static final int RESULTS_KEPT = 10_000;

    /** Several times the size of a reading's row. */
    private static final int LOG_BYTES_FOR_A_ROW = 600;

    private static final int ARCHIVE_CHUNK = 100;
    private static final int SMALLEST_EVICTION = 50;
    private static final List<Lane> EVICTION_ORDER = List.of(Lane.READINGS, Lane.RESULTS, Lane.ARCHIVES);

    private final StoreMetadata marks;
    private final Duration archiveRetention;

    /** Deleted pages pass through the write-ahead log, so one deletion must fit it; and no commit waits long behind one. */
    private final int chunk;

    private volatile Set<String> brokers = Set.of();

    Retention(StoreMetadata marks, StoreConfig config) {
        this.marks = marks;
        this.archiveRetention = config.archiveRetention();
        this.chunk = config.logBytes() / LOG_BYTES_FOR_A_ROW;
    }

    /** A new broker gets what the store still holds of readings and archives, but no results from before its time. */
    void serve(Set<String> brokerIds) {
        marks.keepCursorsOf(brokerIds);
        for (String broker : brokerIds) {
            if (marks.text(StoreMetadata.cursor(broker, Lane.RESULTS)).isEmpty()) {
                marks.put(StoreMetadata.cursor(broker, Lane.RESULTS), marks.number(StoreMetadata.head(Lane.RESULTS)));
            }
        }
        brokers = Set.copyOf(brokerIds);
    }

    /** Deletes some of what is no longer needed, and says whether there may be more. */
    boolean trim(EventTables log, long now) throws SQLException {
        return trim(log, Lane.READINGS, Long.MAX_VALUE) == chunk
                || trim(log, Lane.RESULTS, marks.number(StoreMetadata.head(Lane.RESULTS)) - RESULTS_KEPT) == chunk
                || trim(
                                log,
                                Lane.ARCHIVES,
                                log.lastOlderThan(Lane.ARCHIVES, now - archiveRetention.toMillis(), ARCHIVE_CHUNK))
                        > 0;
    }

    /** Deletes some entries, the least valuable first. Says how many of them were undelivered; empty if there are none. */
    OptionalInt evict(EventTables log) throws SQLException {
        if (trim(log, Lane.READINGS, Long.MAX_VALUE) > 0 || trim(log, Lane.RESULTS, Long.MAX_VALUE) > 0) {
            return OptionalInt.of(0);
        }
        for (Lane lane : EVICTION_ORDER) {
            long first = log.idAfter(lane, 0);
            if (first != 0) {
                long count = Math.min(chunk, Math.max(SMALLEST_EVICTION, (log.lastId(lane) - first) / 50));
                long through = first + count - 1;
                long delivered = Math.min(through, deliveredThrough(lane));
                log.delete(lane, 0, delivered);
                return OptionalInt.of(log.delete(lane, delivered, through));
            }
        }
        return OptionalInt.empty();
    }

    Map<String, StoreStatus.Backlog> backlogs(EventTables log) throws SQLException {
        Map<String, StoreStatus.Backlog> backlogs = new TreeMap<>();
        for (String broker : brokers) {
            long records = 0;
            long oldestTs = 0;
            for (Lane lane : Lane.values()) {
                long next = log.idAfter(lane, marks.number(StoreMetadata.cursor(broker, lane)));
                if (next != 0) {
                    records += log.lastId(lane) - next + 1;
                    oldestTs = lane == Lane.READINGS ? log.tsOf(lane, next) : oldestTs;
                }
            }
            backlogs.put(broker, new StoreStatus.Backlog(records, oldestTs));
        }
        return backlogs;
    }

    /** How many entries some broker lacks, by the cursors alone. */
    long undelivered(Map<Lane, Long> heads) {
        return heads.entrySet().stream()
                .mapToLong(head -> Math.max(0, head.getValue() - deliveredThrough(head.getKey())))
                .sum();
    }

    private int trim(EventTables log, Lane lane, long atMostThrough) throws SQLException {
        long through = Math.min(deliveredThrough(lane), Math.min(atMostThrough, log.idAfter(lane, 0) + chunk - 1));
        return log.delete(lane, 0, through);
    }

    private long deliveredThrough(Lane lane) {
        return brokers.stream()
                .mapToLong(broker -> marks.number(StoreMetadata.cursor(broker, lane)))
                .min()
                .orElse(0);
    }
}
