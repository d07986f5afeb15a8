package dev.meterwire.store;

import dev.meterwire.event.ArchiveRecord;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Where the archive lane has each device's periods; a period that was collected again is where it was put last. The
 * index follows the lane in the background, which is also how a store from format 1 gets one.
 */
final class ArchiveIndex {
    private static final int PAGE = 200;

    private ArchiveIndex() {}

    /** Indexes some of the records that are not yet, and says whether there were any. */
    static boolean extend(EventTables tables) throws SQLException {
        Database database = tables.database();
        long indexed = MetadataTable.number(database, StoreMetadata.ARCHIVES_INDEXED);
        Page page = tables.read(Lane.ARCHIVES, indexed, PAGE, damaged -> {});
        for (Entry entry : page.entries()) {
            ArchiveRecord record = (ArchiveRecord) entry.event();
            database.update(
                    "INSERT OR REPLACE INTO archive_index VALUES (?, ?, ?, ?)",
                    record.device(),
                    record.kind(),
                    key(record.period()),
                    entry.id());
        }
        if (page.through() > indexed) {
            MetadataTable.save(
                    database, Map.of(StoreMetadata.ARCHIVES_INDEXED, Optional.of(Long.toString(page.through()))));
        }
        return page.through() > indexed;
    }

    /** Takes out the records from after one id through another, before they are deleted. */
    static void remove(EventTables tables, long after, long through) throws SQLException {
        for (long at = after; at < through && tables.idAfter(Lane.ARCHIVES, at) != 0; ) {
            Page page = tables.read(Lane.ARCHIVES, at, PAGE, damaged -> {});
            for (Entry entry : page.entries()) {
                ArchiveRecord record = (ArchiveRecord) entry.event();
                if (entry.id() <= through) {
                    tables.database()
                            .update(
                                    "DELETE FROM archive_index WHERE device = ? AND kind = ? AND period = ? AND id = ?",
                                    record.device(),
                                    record.kind(),
                                    key(record.period()),
                                    entry.id());
                }
            }
            at = page.through();
        }
    }

    /** The ids of the range's records by {@link #key}, with those that the index has not reached. */
    static NavigableMap<Long, Long> find(EventTables tables, Range range) throws SQLException {
        Database database = tables.database();
        NavigableMap<Long, Long> ids = new TreeMap<>();
        long indexed = 0;
        if (database.version() > 1) {
            indexed = MetadataTable.number(database, StoreMetadata.ARCHIVES_INDEXED);
            database.query(
                    "SELECT period, id FROM archive_index WHERE device = ? AND kind = ? AND period BETWEEN ? AND ?",
                    row -> ids.put(row.getLong(1), row.getLong(2)),
                    range.device(),
                    range.kind(),
                    key(range.from()),
                    key(range.to()));
        }
        for (long at = indexed; at < tables.lastId(Lane.ARCHIVES); ) {
            Page page = tables.read(Lane.ARCHIVES, at, PAGE, damaged -> {});
            for (Entry entry : page.entries()) {
                if (entry.event() instanceof ArchiveRecord record && range.has(record)) {
                    ids.put(key(record.period()), entry.id());
                }
            }
            at = page.through();
        }
        return ids;
    }

    static long key(LocalDateTime period) {
        return period.toEpochSecond(ZoneOffset.UTC);
    }

    /** The periods of one archive from one to another, both included. */
    record Range(String device, String kind, LocalDateTime from, LocalDateTime to) {
        boolean has(ArchiveRecord record) {
            return record.device().equals(device)
                    && record.kind().equals(kind)
                    && !record.period().isBefore(from)
                    && !record.period().isAfter(to);
        }
    }
}
