package dev.meterwire.store;

import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The store's small facts by name: cursors, sequence numbers, archive positions, counters. They are read and set in
 * memory, from any thread, and saved with a later commit.
 */
final class StoreMetadata {
    static final String DROPPED = "dropped";

    /** The id of the last reading whose sequence number is among the saved marks. */
    static final String SEQ_THROUGH = "seq-through";

    private static final String CURSOR = "cursor/";

    private final Map<String, String> values = new HashMap<>();
    private final Set<String> unsaved = new HashSet<>();

    static String cursor(String broker, Lane lane) {
        return CURSOR + broker + "/" + lane.keyword();
    }

    /** The id of a lane's last entry, kept when its rows are gone. */
    static String head(Lane lane) {
        return "head/" + lane.keyword();
    }

    static String seq(String device) {
        return "seq/" + device;
    }

    static String archivePosition(String device) {
        return "archive/" + device;
    }

    static String note(String name) {
        return "note/" + name;
    }

    synchronized Optional<String> text(String name) {
        return Optional.ofNullable(values.get(name));
    }

    long number(String name) {
        return text(name).map(Long::parseLong).orElse(0L);
    }

    synchronized void put(String name, String value) {
        if (!value.equals(values.put(name, value))) {
            unsaved.add(name);
        }
    }

    void put(String name, long value) {
        put(name, Long.toString(value));
    }

    synchronized void remove(String name) {
        if (values.remove(name) != null) {
            unsaved.add(name);
        }
    }

    synchronized void raise(String name, long atLeast) {
        put(name, Math.max(number(name), atLeast));
    }

    synchronized void add(String name, long amount) {
        put(name, number(name) + amount);
    }

    synchronized void keepCursorsOf(Set<String> brokers) {
        for (String name : List.copyOf(values.keySet())) {
            if (name.startsWith(CURSOR) && !brokers.contains(name.substring(CURSOR.length(), name.lastIndexOf('/')))) {
                values.remove(name);
                unsaved.add(name);
            }
        }
    }

    /**
     * Marks have no checksum. A cursor beyond its lane would have all that follows deleted as delivered, so it starts
     * over.
     *
     * @throws NumberFormatException if a counter is not a number
     */
    synchronized void check(Map<Lane, Long> heads) {
        for (String name : List.copyOf(values.keySet())) {
            boolean counts = name.startsWith(CURSOR) || name.startsWith(seq("")) || name.equals(DROPPED);
            long number = counts ? number(name) : 0;
            heads.forEach((lane, head) -> {
                if (name.startsWith(CURSOR) && name.endsWith("/" + lane.keyword()) && number > head) {
                    put(name, 0);
                }
            });
        }
    }

    synchronized boolean hasUnsaved() {
        return !unsaved.isEmpty();
    }

    void load(Database database) throws SQLException {
        Map<String, String> stored = new HashMap<>();
        database.query("SELECT name, value FROM marks", row -> stored.put(row.getString(1), row.getString(2)));
        synchronized (this) {
            values.putAll(stored);
        }
    }

    /** Writes those that changed. If the transaction then fails, call {@link #forgetSaves}. */
    void save(Database database) throws SQLException {
        Map<String, Optional<String>> changed = new HashMap<>();
        synchronized (this) {
            unsaved.forEach(name -> changed.put(name, text(name)));
            unsaved.clear();
        }
        for (Map.Entry<String, Optional<String>> mark : changed.entrySet()) {
            if (mark.getValue().isPresent()) {
                write(database, mark.getKey(), mark.getValue().get());
            } else {
                database.update("DELETE FROM marks WHERE name = ?", mark.getKey());
            }
        }
    }

    static void write(Database database, String name, String value) throws SQLException {
        database.update("INSERT OR REPLACE INTO marks VALUES (?, ?)", name, value);
    }

    synchronized void forgetSaves() {
        unsaved.addAll(values.keySet());
    }

    synchronized void clear() {
        values.clear();
        unsaved.clear();
    }
}
