package dev.meterwire.store;

import dev.meterwire.event.Command;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Result;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The three lanes and the running commands in one open database. Its methods work inside the caller's transaction. */
final class EventTables implements AutoCloseable {
    private final Database database;
    private PointNameLists nameLists;

    EventTables(Database database) throws SQLException {
        this.database = database;
        this.nameLists = new PointNameLists(database);
    }

    Database database() {
        return database;
    }

    PointNameLists nameLists() {
        return nameLists;
    }

    void append(Entry entry) throws SQLException {
        Durable event = entry.event();
        String insert = switch (Lane.of(event)) {
            case READINGS -> "INSERT OR REPLACE INTO readings VALUES (?, ?, ?)";
            case ARCHIVES -> "INSERT OR REPLACE INTO archives VALUES (?, ?, ?)";
            case RESULTS -> "INSERT OR REPLACE INTO results VALUES (?, ?, ?)";
        };
        database.update(insert, entry.id(), event.ts(), new Codec(nameLists).encode(event));
        if (event instanceof Result result) {
            database.update(
                    "DELETE FROM running WHERE ticket = ?", result.command().ticket());
        }
    }

    void begin(Command command) throws SQLException {
        database.update("INSERT OR REPLACE INTO running VALUES (?, ?)", command.ticket(), Codec.encode(command));
    }

    /** The commands that were begun and have no result. */
    List<Command> running() throws SQLException {
        List<Command> commands = new ArrayList<>();
        database.query(
                "SELECT body FROM running",
                row -> Codec.decodeCommand(row.getBytes(1)).ifPresent(commands::add));
        return commands;
    }

    /**
     * Up to {@code limit} rows after an id. The page goes through the last of them.
     *
     * @param damaged takes the id of each row that cannot be trusted, and is left out
     */
    Page read(Lane lane, long after, int limit, Consumer<Long> damaged) throws SQLException {
        List<Entry> entries = new ArrayList<>();
        List<Long> ids = new ArrayList<>();
        database.query(
                "SELECT id, body FROM " + lane.keyword() + " WHERE id > ? ORDER BY id LIMIT ?",
                row -> {
                    long id = row.getLong(1);
                    ids.add(id);
                    new Codec(nameLists)
                            .decode(lane, row.getBytes(2))
                            .ifPresentOrElse(event -> entries.add(new Entry(id, event)), () -> damaged.accept(id));
                },
                after,
                limit);
        return new Page(entries, ids.isEmpty() ? after : ids.get(ids.size() - 1));
    }

    /** 0 if the lane is empty. */
    long lastId(Lane lane) throws SQLException {
        return database.number("SELECT max(id) FROM " + lane.keyword());
    }

    /** The id of the first entry after another; 0 if there is none. */
    long idAfter(Lane lane, long after) throws SQLException {
        return database.number("SELECT min(id) FROM " + lane.keyword() + " WHERE id > ?", after);
    }

    /** Empty if it is gone or damaged. */
    Optional<Entry> entry(Lane lane, long id) throws SQLException {
        return read(lane, id - 1, 1, damaged -> {}).entries().stream()
                .filter(entry -> entry.id() == id)
                .findFirst();
    }

    /** Deletes the entries from after one id through another, and says how many there were. */
    int delete(Lane lane, long after, long through) throws SQLException {
        if (lane == Lane.ARCHIVES) {
            ArchiveIndex.remove(this, after, through);
        }
        return database.update("DELETE FROM " + lane.keyword() + " WHERE id > ? AND id <= ?", after, through);
    }

    /** The last of the oldest {@code limit} entries such that it and all before it are older than a time; or 0. */
    long lastOlderThan(Lane lane, long ts, int limit) throws SQLException {
        long first = idAfter(lane, 0);
        long young = database.number(
                "SELECT min(id) FROM " + lane.keyword() + " WHERE id < ? AND ts >= ?", first + limit, ts);
        return young == 0 ? first + limit - 1 : young - 1;
    }

    /** Undoes the transaction, and forgets the lists of names that it added. */
    void rollback() throws SQLException {
        database.rollback();
        nameLists = new PointNameLists(database);
    }

    @Override
    public void close() {
        database.close();
    }
}
