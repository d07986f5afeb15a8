package dev.meterwire.store;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Reading;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Does the store's work on its thread, and keeps going through a full disk, a failing one and a damaged file. */
final class StoreWriter implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Store.class);
    private static final int RECOVERY_PAGE = 1000;
    private static final int EVICTIONS_FOR_ONE_WRITE = 200;

    private interface Work<T> {
        T run() throws SQLException;
    }

    private final StoreConfig config;
    private final DataDirectory folder;
    private final StoreMetadata marks;
    private final Retention retention;
    private final InstantSource wall;
    private final FaultLog faults = new FaultLog(LOG, "store", System::nanoTime);
    /** Sequence numbers change with every reading, so they join the marks only now and then; the rows hold them meanwhile. */
    private final Map<String, Long> recentSeqs = new HashMap<>();

    private final Map<Lane, Long> heads = new ConcurrentHashMap<>();
    private EventTables log;
    private @Nullable String fault;
    private @Nullable String damage;
    private boolean diskFull;

    /** The damage for which the log was closed, until there is a new one. */
    private @Nullable SQLException unreplaced;

    private boolean movedAside;

    StoreWriter(StoreConfig config, DataDirectory folder, StoreMetadata marks, Retention retention, InstantSource wall)
            throws SQLException {
        this.config = config;
        this.folder = folder;
        this.marks = marks;
        this.retention = retention;
        this.wall = wall;
        if (folder.isNearlyFull()) {
            folder.release();
        }
        this.log = openOrReplace();
        folder.reserve();
    }

    /** The id of the lane's last committed entry. Safe from any thread. */
    long head(Lane lane) {
        return heads.getOrDefault(lane, 0L);
    }

    List<Command> running() throws SQLException {
        return transact(() -> log.running());
    }

    /** Commits the batch whole, and returns its entries by lane. */
    Map<Lane, List<Entry>> commit(WriteBuffer.Batch batch, boolean withMarks) throws SQLException {
        Map<Lane, List<Entry>> entries = new EnumMap<>(Lane.class);
        Map<String, String> positions = new HashMap<>();
        for (Durable event : batch.events()) {
            Lane lane = Lane.of(event);
            List<Entry> ofLane = entries.computeIfAbsent(lane, any -> new ArrayList<>());
            ofLane.add(new Entry(head(lane) + ofLane.size() + 1, event));
            if (event instanceof ArchiveRecord record && !record.position().isEmpty()) {
                positions.put(StoreMetadata.archivePosition(record.device()), record.position());
            }
        }
        transact(() -> write(batch.begun(), entries, positions, withMarks));
        positions.forEach(marks::put);
        entries.forEach((lane, committed) -> heads.put(lane, head(lane) + committed.size()));
        entries.getOrDefault(Lane.READINGS, List.of()).forEach(this::noteSeq);
        if (fault != null) {
            fault = null;
            faults.recovered("it can be written again");
        }
        return entries;
    }

    Page read(Lane lane, long after, int limit) throws SQLException {
        List<Long> damaged = new ArrayList<>();
        Page page = transact(() -> log.read(lane, after, limit, head(lane), damaged::add));
        for (long id : damaged) {
            // Deleted, so that the next broker does not count it again.
            lose(transact(() -> log.delete(lane, id - 1, id)), "a stored record has a wrong checksum");
        }
        return page;
    }

    /** Deletes some of what every broker has, or what is past the limit. Says whether there may be more to do. */
    boolean tidy() throws SQLException {
        if (diskFull && folder.reserve()) {
            diskFull = false;
            log.database().limit(config.limit());
            faults.recovered("the disk has room again");
        }
        settleMarks();
        boolean more = transact(() -> {
            marks.save(log.database());
            return retention.trim(log, wall.millis());
        });
        return more || (transact(() -> log.database().bytesInUse()) > config.limit() && makeRoom());
    }

    StoreStatus status() throws SQLException {
        return transact(() -> status(log.database().bytesInUse(), retention.backlogs(log)));
    }

    StoreStatus status(long bytes, Map<String, StoreStatus.Backlog> backlogs) {
        String trouble = fault != null ? fault : diskFull ? "the disk is full" : damage;
        return new StoreStatus(bytes, config.limit(), marks.number(StoreMetadata.DROPPED), trouble, backlogs);
    }

    void lose(long count, String cause) {
        if (count > 0) {
            marks.add(StoreMetadata.DROPPED, count);
            faults.fault(
                    cause,
                    cause + ": undelivered records were dropped, " + marks.number(StoreMetadata.DROPPED) + " in all");
        }
    }

    /** Whether a commit failed because it is larger than the whole store may be. */
    boolean neverFits(SQLException failure) {
        return Database.isFull(failure) && !diskFull;
    }

    void failed(SQLException failure) {
        fault = "it cannot be written: " + Words.cause(failure);
        faults.fault(fault);
    }

    @Override
    public void close() {
        log.close();
    }

    private boolean write(
            List<Command> begun, Map<Lane, List<Entry>> entries, Map<String, String> positions, boolean withMarks)
            throws SQLException {
        for (Command command : begun) {
            log.begin(command);
        }
        for (List<Entry> lane : entries.values()) {
            for (Entry entry : lane) {
                log.append(entry);
            }
        }
        if (withMarks) {
            marks.save(log.database());
        }
        for (Map.Entry<String, String> position : positions.entrySet()) {
            StoreMetadata.write(log.database(), position.getKey(), position.getValue());
        }
        return true;
    }

    /** Runs the work in a transaction, and again after making room or replacing a damaged file. */
    private <T> T transact(Work<T> work) throws SQLException {
        if (unreplaced != null) {
            replaceDamaged(unreplaced);
        }
        boolean replaced = false;
        for (int evictions = 0; ; evictions++) {
            try {
                T result = work.run();
                log.database().commit();
                return result;
            } catch (SQLException failure) {
                marks.forgetSaves();
                if (Database.isDamage(failure) && !replaced) {
                    replaced = true;
                    replaceDamaged(failure);
                } else {
                    log.rollback();
                    boolean full = Database.isFull(failure) || folder.isNearlyFull();
                    // A log that is folded in is written again from its start, which needs no new room on the disk.
                    boolean reused =
                            full && diskFull && evictions == 0 && log.database().checkpoint();
                    if (!reused && (!full || evictions == EVICTIONS_FOR_ONE_WRITE || !makeRoom())) {
                        throw failure;
                    }
                }
            }
        }
    }

    /** Says whether anything was gained. */
    private boolean makeRoom() throws SQLException {
        if (folder.isNearlyFull() && !diskFull) {
            // From now on it lives in the pages that it has, and a few from the reserve.
            diskFull = true;
            folder.release();
            log.database().limit(log.database().fileBytes() + config.logBytes() / 2);
            faults.fault("the disk is full; the store cannot grow");
            return true;
        }
        settleMarks();
        try {
            OptionalInt lost = retention.evict(log);
            marks.save(log.database());
            log.database().commit();
            lose(lost.orElse(0), diskFull ? "the disk is full" : "store_limit is reached");
            return lost.isPresent();
        } catch (SQLException failure) {
            marks.forgetSaves();
            log.rollback();
            throw failure;
        }
    }

    /** Before any row is deleted, the marks must hold what only the rows knew. */
    private void settleMarks() {
        recentSeqs.forEach((device, seq) -> marks.put(StoreMetadata.seq(device), seq));
        recentSeqs.clear();
        marks.put(StoreMetadata.SEQ_THROUGH, head(Lane.READINGS));
        heads.forEach((lane, head) -> marks.put(StoreMetadata.head(lane), head));
    }

    private void noteSeq(Entry entry) {
        Reading reading = (Reading) entry.event();
        recentSeqs.put(reading.device(), reading.seq());
    }

    private EventTables openOrReplace() throws SQLException {
        Database database = null;
        try {
            database = Database.open(folder.database(), config);
            return recover(database);
        } catch (SQLException failure) {
            if (database != null) {
                database.close();
            }
            if (!Database.isDamage(failure)) {
                throw failure;
            }
            marks.clear();
            heads.clear();
            recentSeqs.clear();
            return startAnew(failure);
        }
    }

    private EventTables recover(Database database) throws SQLException {
        EventTables opened = new EventTables(database);
        try {
            marks.load(database);
            for (Lane lane : Lane.values()) {
                heads.put(lane, Math.max(opened.lastId(lane), marks.number(StoreMetadata.head(lane))));
            }
            marks.check(heads);
            for (long at = marks.number(StoreMetadata.SEQ_THROUGH); at < head(Lane.READINGS); ) {
                Page page = opened.read(Lane.READINGS, at, RECOVERY_PAGE, head(Lane.READINGS), damaged -> {});
                page.entries().forEach(this::noteSeq);
                at = page.through();
            }
        } catch (NumberFormatException e) {
            throw Database.damage("a counter is not a number", e);
        }
        settleMarks();
        database.limit(config.limit());
        database.commit();
        return opened;
    }

    /** Ids and sequence numbers go on from memory, so the brokers' feeds need not know. */
    private void replaceDamaged(SQLException failure) throws SQLException {
        log.close();
        long undelivered = retention.undelivered(heads);
        unreplaced = failure;
        log = startAnew(failure);
        unreplaced = null;
        settleMarks();
        marks.forgetSaves();
        lose(undelivered, "the store was damaged");
    }

    private EventTables startAnew(SQLException failure) throws SQLException {
        if (!movedAside) {
            setAside(failure);
            movedAside = true;
        }
        Database database = Database.open(folder.database(), config);
        database.limit(config.limit());
        movedAside = false;
        return new EventTables(database);
    }

    private void setAside(SQLException failure) throws SQLException {
        try {
            Path aside = folder.setAside(wall.instant());
            damage = "a damaged store was set aside in " + aside.getFileName();
            LOG.error(
                    "THE STORE IS DAMAGED ({}). It was moved to {}, with whatever it held undelivered, and a new one was started",
                    Words.cause(failure),
                    aside);
        } catch (IOException e) {
            throw new SQLException("it is damaged, and cannot be moved aside: " + e, failure);
        }
    }
}
