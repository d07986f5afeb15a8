package dev.meterwire.store;

import dev.meterwire.event.StoreStatus;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads a lane: its older entries from the database, and its newest from the journal. It runs on the database's thread. */
final class LaneReader {
    private final Journal journal;
    private final StoreWriter database;
    private final StoreMetadata metadata;
    private final Retention retention;
    private final StoreHealth health;

    LaneReader(Journal journal, StoreWriter database, StoreState state) {
        this.journal = journal;
        this.database = database;
        this.metadata = state.metadata();
        this.retention = state.retention();
        this.health = state.health();
    }

    Page read(Lane lane, long after, int limit) throws SQLException, IOException {
        long head = metadata.headOf(lane);
        long from = lane == Lane.READINGS ? Math.max(after, metadata.number(StoreMetadata.TRIMMED)) : after;
        List<Entry> entries = new ArrayList<>();
        long through = fromDatabase(lane, from, limit, entries);
        if (through < 0) {
            long last =
                    entries.isEmpty() ? from : entries.get(entries.size() - 1).id();
            through = fromJournal(lane, last, head, limit, entries);
        }
        entries.replaceAll(new DateCorrections(metadata, lane)::apply);
        return new Page(entries, through);
    }

    Map<String, StoreStatus.Backlog> backlogs() throws SQLException, IOException {
        Map<String, StoreStatus.Backlog> backlogs = new TreeMap<>();
        for (String broker : retention.brokers()) {
            long records = 0;
            long oldestTs = 0;
            for (Lane lane : Lane.values()) {
                long cursor = metadata.number(StoreMetadata.cursor(broker, lane));
                for (Entry oldest :
                        cursor < metadata.headOf(lane) ? read(lane, cursor, 1).entries() : List.<Entry>of()) {
                    records += metadata.headOf(lane) - oldest.id() + 1;
                    oldestTs = lane == Lane.READINGS ? oldest.event().ts() : oldestTs;
                }
            }
            backlogs.put(broker, new StoreStatus.Backlog(records, oldestTs));
        }
        return backlogs;
    }

    /** Returns the id of the last row if that fills the page, or else -1. */
    private long fromDatabase(Lane lane, long after, int limit, List<Entry> entries) throws SQLException {
        List<Long> damaged = new ArrayList<>();
        Page page = database.transact(tables -> {
            damaged.clear();
            return tables.read(lane, after, limit, damaged::add);
        });
        for (long id : damaged) {
            // Deleted, so that the next broker does not count it again.
            health.lose(
                    database.transact(tables -> tables.delete(lane, id - 1, id)),
                    "a stored record has a wrong checksum");
        }
        entries.addAll(page.entries());
        return entries.size() + damaged.size() == limit ? page.through() : -1;
    }

    /** Fills the page, and returns the id up to which it is complete. */
    private long fromJournal(Lane lane, long after, long head, int limit, List<Entry> entries) throws IOException {
        for (Journal.Segment segment : journal.segments()) {
            if (after < head && entries.size() < limit) {
                segment.scan(database.transferred(), frame -> {
                    if (frame.lane() != lane || frame.id() <= after) {
                        return true;
                    }
                    if (frame.id() <= head) {
                        entries.add(frame.entry());
                    }
                    return frame.id() < head && entries.size() < limit;
                });
            }
        }
        return entries.size() < limit
                ? Math.max(head, after)
                : entries.get(limit - 1).id();
    }
}
