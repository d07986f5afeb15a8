package dev.meterwire.store;

import dev.meterwire.event.Reading;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;

/** The database's tables, and the way to them from each earlier format. */
final class Schema {
    /** Raise it with every change to the tables, the rows' bodies or the journal, and migrate from each earlier one. */
    static final int VERSION = 2;

    private static final int RECOVERY_PAGE = 1000;

    private static final List<String> FORMAT_1 = List.of(
            "CREATE TABLE readings (id INTEGER PRIMARY KEY, ts INTEGER NOT NULL, body BLOB NOT NULL)",
            "CREATE TABLE archives (id INTEGER PRIMARY KEY, ts INTEGER NOT NULL, body BLOB NOT NULL)",
            "CREATE TABLE results (id INTEGER PRIMARY KEY, ts INTEGER NOT NULL, body BLOB NOT NULL)",
            "CREATE TABLE running (ticket INTEGER PRIMARY KEY, body BLOB NOT NULL)",
            "CREATE TABLE shapes (id INTEGER PRIMARY KEY, body BLOB NOT NULL)",
            "CREATE TABLE marks (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID");

    private Schema() {}

    /** Makes the tables of an empty database, in the caller's transaction. */
    static void create(Database database) throws SQLException {
        for (String definition : FORMAT_1) {
            database.execute(definition);
        }
        addFormat2(database);
    }

    /**
     * Brings an earlier format up to date, in the caller's transaction. It rewrites no entry, so it needs only a few
     * pages and moments however much the store holds.
     */
    static void upgrade(EventTables tables) throws SQLException {
        Database database = tables.database();
        if (database.version() == 1) {
            Map<String, Optional<String>> metadata = metadataOfFormat1(tables);
            addFormat2(database);
            MetadataTable.save(database, metadata);
        }
    }

    /** Format 1 left the newest sequence numbers and ids in the rows alone, and its metadata had no checksums. */
    static Map<String, Optional<String>> metadataOfFormat1(EventTables tables) throws SQLException {
        Map<String, Optional<String>> metadata = new HashMap<>();
        tables.database().query("SELECT name, value FROM marks", row -> {
            String name = row.getString(1);
            String value = row.getString(2);
            boolean isText =
                    name.startsWith(StoreMetadata.note("")) || name.startsWith(StoreMetadata.archivePosition(""));
            metadata.put(name, Optional.of(isText || value.matches("\\d{1,18}") ? value : "0"));
        });
        ToLongFunction<String> number = name -> metadata.getOrDefault(name, Optional.empty())
                .map(Long::parseLong)
                .orElse(0L);
        long last = tables.lastId(Lane.READINGS);
        for (long at = number.applyAsLong("seq-through"); at < last; ) {
            Page page = tables.read(Lane.READINGS, at, RECOVERY_PAGE, damaged -> {});
            for (Entry entry : page.entries()) {
                Reading reading = (Reading) entry.event();
                metadata.put(StoreMetadata.seq(reading.device()), Optional.of(Long.toString(reading.seq())));
            }
            at = page.through();
        }
        metadata.put("seq-through", Optional.empty());
        for (Lane lane : Lane.values()) {
            String head = StoreMetadata.head(lane);
            metadata.put(head, Optional.of(Long.toString(Math.max(tables.lastId(lane), number.applyAsLong(head)))));
        }
        return metadata;
    }

    private static void addFormat2(Database database) throws SQLException {
        database.execute("ALTER TABLE marks ADD COLUMN checksum INTEGER");
        database.execute(
                "CREATE TABLE archive_index (device TEXT, kind TEXT, period INTEGER, id INTEGER NOT NULL, PRIMARY KEY (device, kind, period)) WITHOUT ROWID");
        for (HistoryTable table : HistoryTable.values()) {
            database.execute(
                    table.sql(
                            "CREATE TABLE $ (id INTEGER PRIMARY KEY, device TEXT NOT NULL, first_ts INTEGER NOT NULL, last_ts INTEGER NOT NULL, epoch INTEGER NOT NULL, shape INTEGER NOT NULL, body BLOB NOT NULL)"));
            database.execute(table.sql("CREATE INDEX $_by_time ON $ (device, first_ts, last_ts, epoch)"));
        }
        database.execute("PRAGMA user_version = 2");
    }
}
