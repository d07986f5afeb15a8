package dev.meterwire.store;

import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** What leaves the lanes, and when: delivered entries in the course of things, and undelivered ones only for room. */
final class Retention {
    /** Results outlive their delivery as the audit record, and so that repeats are known after a restart. */
    static final int RESULTS_KEPT = 10_000;

    /** Several times the size of a reading's row. */
    private static final int LOG_BYTES_FOR_A_ROW = 600;

    private static final int ARCHIVE_CHUNK = 100;
    private static final int SMALLEST_EVICTION = 50;
    private static final List<Lane> EVICTION_ORDER = List.of(Lane.READINGS, Lane.RESULTS, Lane.ARCHIVES);

    private final StoreMetadata metadata;
    private final Duration archiveRetention;

    /** Deleted pages pass through the write-ahead log, so one deletion must fit it. */
    private final int chunk;

    /** For each lane, the last id that is from an earlier run or has been sent to some broker. */
    private final Map<Lane, Long> settled = new ConcurrentHashMap<>();

    private volatile Set<String> brokers = Set.of();

    Retention(StoreMetadata metadata, StoreConfig config) {
        this.metadata = metadata;
        this.archiveRetention = config.archiveRetention();
        this.chunk = config.logBytes() / LOG_BYTES_FOR_A_ROW;
    }

    /** A new broker gets what the store still holds of readings and archives, but no results from before its time. */
    synchronized void serve(Set<String> brokerIds) {
        metadata.keepCursorsOf(brokerIds);
        long firstResult = metadata.takeAnyDamaged() ? 0 : metadata.headOf(Lane.RESULTS);
        for (String broker : brokerIds) {
            if (metadata.text(StoreMetadata.cursor(broker, Lane.RESULTS)).isEmpty()) {
                metadata.put(StoreMetadata.cursor(broker, Lane.RESULTS), firstResult);
            }
        }
        brokers = Set.copyOf(brokerIds);
    }

    Set<String> brokers() {
        return brokers;
    }

    void beginRun() {
        for (Lane lane : Lane.values()) {
            settle(lane, metadata.headOf(lane));
        }
    }

    /** The entries up to this id keep their dates, whatever the clock does. */
    void settle(Lane lane, long id) {
        settled.merge(lane, id, Math::max);
    }

    long settledThrough(Lane lane) {
        return settled.getOrDefault(lane, 0L);
    }

    /** Deletes some of what is no longer needed, and says whether there may be more. */
    boolean trim(EventTables tables, long now) throws SQLException {
        long oldResults = metadata.headOf(Lane.RESULTS) - RESULTS_KEPT;
        long oldArchives = tables.lastOlderThan(Lane.ARCHIVES, now - archiveRetention.toMillis(), ARCHIVE_CHUNK);
        boolean any = trimReadings(tables)
                || trim(tables, Lane.RESULTS, oldResults)
                || trim(tables, Lane.ARCHIVES, oldArchives);
        new DateCorrections(metadata, Lane.READINGS).forgetThrough(metadata, metadata.number(StoreMetadata.TRIMMED));
        new DateCorrections(metadata, Lane.RESULTS).forgetThrough(metadata, tables.idAfter(Lane.RESULTS, 0) - 1);
        return any;
    }

    /** Deletes some of the readings that every broker has, and says whether there were any. */
    boolean trimReadings(EventTables tables) throws SQLException {
        metadata.raise(
                StoreMetadata.TRIMMED, Math.min(deliveredThrough(Lane.READINGS), metadata.headOf(Lane.READINGS)));
        return trim(tables, Lane.READINGS, Long.MAX_VALUE);
    }

    /** Deletes some entries, the least valuable first. Says how many of them were undelivered; empty if there are none. */
    OptionalInt evict(EventTables tables) throws SQLException {
        if (trim(tables, Lane.RESULTS, Long.MAX_VALUE)) {
            return OptionalInt.of(0);
        }
        for (Lane lane : EVICTION_ORDER) {
            long first = tables.idAfter(lane, 0);
            if (first != 0) {
                long count = Math.min(chunk, Math.max(SMALLEST_EVICTION, (tables.lastId(lane) - first) / 50));
                long through = first + count - 1;
                long delivered = Math.min(through, deliveredThrough(lane));
                tables.delete(lane, 0, delivered);
                return OptionalInt.of(tables.delete(lane, delivered, through));
            }
        }
        return OptionalInt.empty();
    }

    synchronized long deliveredThrough(Lane lane) {
        long slowest = brokers.stream()
                .mapToLong(broker -> metadata.number(StoreMetadata.cursor(broker, lane)))
                .min()
                .orElse(0);
        return lane == Lane.READINGS ? Math.max(slowest, metadata.number(StoreMetadata.TRIMMED)) : slowest;
    }

    private boolean trim(EventTables tables, Lane lane, long atMostThrough) throws SQLException {
        long first = tables.idAfter(lane, 0);
        long through = Math.min(deliveredThrough(lane), Math.min(atMostThrough, first + chunk - 1));
        return first != 0 && through >= first && tables.delete(lane, 0, through) > 0;
    }
}
