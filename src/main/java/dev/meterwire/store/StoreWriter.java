package dev.meterwire.store;

import dev.meterwire.runtime.Words;
import java.io.IOException;
import java.sql.SQLException;
import java.time.InstantSource;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs the database's transactions, and keeps them going through the size limit, a full disk and a damaged file. It is
 * for one thread.
 */
final class StoreWriter implements AutoCloseable {
    private static final int EVICTIONS_FOR_ONE_WRITE = 200;

    /** History leaves the rest free, so that a backlog finds room at once, and a nearly full store means a backlog. */
    private static final double HISTORY_SHARE = 0.75;

    /** The empty tables that a migration adds to a full store must cost it no record. */
    private static final int LIMIT_TOLERANCE = 16 * Database.PAGE_BYTES;

    interface Work<T> {
        T run(EventTables tables) throws SQLException;
    }

    interface HistoryWork<T> {
        /** @param history null if there is no room for any, or none is kept */
        T run(EventTables tables, @Nullable HistoryWriter history) throws SQLException;
    }

    private final StoreConfig config;
    private final DataDirectory folder;
    private final StoreMetadata metadata;
    private final Retention retention;
    private final HistoryRetention historyRetention;
    private final StoreHealth health;
    private final InstantSource wall;
    private final Map<Lane, Long> lastIds = new EnumMap<>(Lane.class);
    private EventTables tables;
    private long transferred;
    private boolean diskFull;

    /** The most that the database may hold: the limit, or on a full disk what it has. */
    private long capacity;

    /** Whether the transaction in hand includes history, which it then gives up before any entry is evicted. */
    private boolean withHistory;

    /** The damage for which the database was closed, until there is a new one. */
    private @Nullable SQLException unreplaced;

    private boolean movedAside;

    /** Opens the database, and loads its metadata. */
    StoreWriter(StoreConfig config, DataDirectory folder, StoreState state, InstantSource wall) throws SQLException {
        this.config = config;
        this.folder = folder;
        this.metadata = state.metadata();
        this.retention = state.retention();
        this.historyRetention = new HistoryRetention(config.history(), wall);
        this.health = state.health();
        this.wall = wall;
        this.capacity = config.limit();
        if (folder.isNearlyFull()) {
            folder.giveUpReserve();
        }
        this.tables = openOrReplace();
        this.transferred = metadata.number(StoreMetadata.TRANSFERRED);
        for (Lane lane : Lane.values()) {
            lastIds.put(lane, metadata.headOf(lane));
        }
        folder.reserve();
    }

    /** The position in the journal before which the database has everything. */
    long transferred() {
        return transferred;
    }

    /** The id of the lane's last entry before that position. */
    long lastTransferred(Lane lane) {
        return lastIds.getOrDefault(lane, 0L);
    }

    void transferredTo(long position, Map<Lane, Long> ids) {
        lastIds.putAll(ids);
        transferred = position;
    }

    long bytesInUse() throws SQLException {
        return transact(open -> open.database().bytesInUse());
    }

    /** Whether a transaction failed because it is larger than the whole store may be. */
    boolean neverFits(SQLException failure) {
        return Database.isFull(failure) && !diskFull;
    }

    /** Deletes some of what is delivered, expired or past the limit. Says whether there may be more to do. */
    boolean tidy() throws SQLException {
        if (folder.isFull() != diskFull || (diskFull && folder.reserve())) {
            followDisk();
        }
        if (transact(open -> retention.trim(open, wall.millis()) || historyRetention.expire(open.database()))) {
            return true;
        }
        long used = bytesInUse();
        if (used > capacity * HISTORY_SHARE && transact(open -> historyRetention.evict(open.database()))) {
            return true;
        }
        // The index only saves time, so it waits for room rather than take it from a record.
        return used > config.limit() + LIMIT_TOLERANCE
                ? makeRoom()
                : used < capacity * (1 + HISTORY_SHARE) / 2 && transact(ArchiveIndex::extend);
    }

    /** Moves some of the history that the step at the epoch's start applies to. Says whether there may be more. */
    boolean moveHistory(Epoch epoch) throws SQLException {
        return epoch.movesHistory() && transact(open -> historyRetention.move(open.database(), epoch));
    }

    void addHistory(List<Sample> samples) throws SQLException {
        transactWithHistory((open, history) -> {
            for (int index = 0; history != null && index < samples.size(); index++) {
                history.add(samples.get(index), 0);
            }
            return true;
        });
    }

    /** For when the journal is empty and closed, and so cannot carry the metadata that has changed. */
    void saveMetadata() throws SQLException {
        Map<String, Optional<String>> changed = metadata.takeUnsaved();
        transact(open -> {
            MetadataTable.save(open.database(), changed);
            return true;
        });
    }

    <T> T transactWithHistory(HistoryWork<T> work) throws SQLException {
        boolean crowdedOut =
                bytesInUse() > capacity * HISTORY_SHARE && transact(open -> HistoryRetention.isEmpty(open.database()));
        withHistory = config.history().isOn() && !crowdedOut;
        try {
            return transact(open -> {
                HistoryWriter history = withHistory ? new HistoryWriter(open, config.history()) : null;
                T result = work.run(open, history);
                if (history != null) {
                    history.finish();
                }
                return result;
            });
        } finally {
            withHistory = false;
        }
    }

    /** Runs the work in a transaction, and again after making room or replacing a damaged file. */
    <T> T transact(Work<T> work) throws SQLException {
        if (unreplaced != null) {
            replaceDamaged(unreplaced);
        }
        boolean replaced = false;
        for (int evictions = 0; ; evictions++) {
            try {
                T result = work.run(tables);
                tables.database().commit();
                return result;
            } catch (RuntimeException failure) {
                tables.rollback();
                throw failure;
            } catch (SQLException failure) {
                if (Database.isDamage(failure) && !replaced) {
                    replaced = true;
                    replaceDamaged(failure);
                } else {
                    tables.rollback();
                    if (evictions == EVICTIONS_FOR_ONE_WRITE || !recoverRoom(failure, evictions)) {
                        throw failure;
                    }
                }
            }
        }
    }

    @Override
    public void close() {
        tables.close();
    }

    /** Says whether the failure was for lack of room, and some has been found. */
    private boolean recoverRoom(SQLException failure, int attempt) throws SQLException {
        if (folder.isNearlyFull() && !diskFull) {
            folder.giveUpReserve();
            followDisk();
            return true;
        }
        if (!Database.isFull(failure) && !folder.isNearlyFull()) {
            return false;
        }
        // A write-ahead log that is folded in is written again from its start, which needs no new room on the disk.
        if (diskFull && attempt == 0 && tables.database().checkpoint()) {
            return true;
        }
        // With pages to spare, it is that log that has no room, and only a smaller transaction helps.
        boolean hasPages = diskFull
                && tables.database().bytesInUse() + 2L * config.journalBytes()
                        < tables.database().fileBytes();
        return !hasPages && makeRoom();
    }

    /** On a full disk the database lives in the pages that it has, and a few from the reserve. */
    private void followDisk() throws SQLException {
        diskFull = folder.isFull();
        capacity = diskFull
                ? Math.min(config.limit(), tables.database().fileBytes() + config.logBytes() / 2)
                : config.limit();
        tables.database().limit(capacity);
        health.diskFull(diskFull);
    }

    /** Gives up something, the least valuable first. Says whether there was anything. */
    private boolean makeRoom() throws SQLException {
        try {
            boolean freed =
                    retention.trimReadings(tables) || historyRetention.evict(tables.database()) || giveUpHistory();
            OptionalInt lost = freed ? OptionalInt.of(0) : retention.evict(tables);
            tables.database().commit();
            health.lose(lost.orElse(0), diskFull ? "the disk is full" : "store_limit is reached");
            return lost.isPresent();
        } catch (SQLException failure) {
            tables.rollback();
            throw failure;
        }
    }

    private boolean giveUpHistory() {
        boolean had = withHistory;
        withHistory = false;
        return had;
    }

    private EventTables openOrReplace() throws SQLException {
        Database database = null;
        try {
            database = Database.open(folder.database(), config);
            if (folder.isFull() && database.version() < Schema.VERSION) {
                // The earlier release may have spent the reserve, and its log then holds the only room there is.
                database.emptyLog();
            }
            EventTables opened = new EventTables(database);
            Schema.upgrade(opened);
            MetadataTable.load(database, metadata);
            for (Lane lane : Lane.values()) {
                metadata.raise(StoreMetadata.head(lane), opened.lastId(lane));
            }
            database.limit(capacity);
            database.commit();
            return opened;
        } catch (SQLException failure) {
            if (database != null) {
                database.close();
            }
            if (!Database.isDamage(failure)) {
                throw failure;
            }
            metadata.clear();
            return startAnew(failure);
        }
    }

    /** Ids and sequence numbers go on from memory, so the brokers' forwarders need not know. */
    private void replaceDamaged(SQLException failure) throws SQLException {
        tables.close();
        long undelivered = Stream.of(Lane.values())
                .mapToLong(lane -> Math.max(0, lastTransferred(lane) - retention.deliveredThrough(lane)))
                .sum();
        unreplaced = failure;
        tables = startAnew(failure);
        unreplaced = null;
        health.lose(undelivered, "the store was damaged");
    }

    private EventTables startAnew(SQLException failure) throws SQLException {
        if (!movedAside) {
            try {
                health.setAside(folder.setAside(wall.instant()), Words.cause(failure));
            } catch (IOException e) {
                throw new SQLException(
                        "it is damaged, and cannot be moved aside: " + FolderFaults.ofWriting(folder.path(), e),
                        failure);
            }
            movedAside = true;
        }
        Database database = Database.open(folder.database(), config);
        try {
            Map<String, Optional<String>> known = new HashMap<>();
            metadata.under("").forEach((name, value) -> known.put(name, Optional.of(value)));
            known.put(StoreMetadata.TRANSFERRED, Optional.of(Long.toString(transferred)));
            known.remove(StoreMetadata.ARCHIVES_INDEXED);
            MetadataTable.save(database, known);
            database.limit(capacity);
            database.commit();
            movedAside = false;
            return new EventTables(database);
        } catch (SQLException e) {
            database.close();
            throw e;
        }
    }
}
