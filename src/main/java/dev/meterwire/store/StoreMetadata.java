package dev.meterwire.store;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Reading;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * The store's small facts by name, such as each broker's cursors, sequence numbers, archive positions and notes.
 * They are read and set in memory, from any thread, and saved with the next commit.
 */
final class StoreMetadata {
    static final String DROPPED = "dropped";

    /** The id of the current {@link Epoch}. */
    static final String EPOCH = "epoch";

    /** The position in the journal before which the database has everything. */
    static final String TRANSFERRED = "transferred";

    /** The id up to which every broker has had the readings. They count as deleted, though the journal may hold them. */
    static final String TRIMMED = "trimmed";

    /** The id up to which archive records are in the {@link ArchiveIndex}. */
    static final String ARCHIVES_INDEXED = "archives-indexed";

    private static final String CURSOR = "cursor/";

    private final NavigableMap<String, String> values = new TreeMap<>();
    private final Set<String> unsaved = new HashSet<>();
    private boolean anyDamaged;

    static String cursor(String broker, Lane lane) {
        return CURSOR + broker + "/" + lane.keyword();
    }

    /** The id of a lane's last entry, kept when its rows are gone. */
    static String head(Lane lane) {
        return switch (lane) {
            case READINGS -> "head/readings";
            case ARCHIVES -> "head/archives";
            case RESULTS -> "head/results";
        };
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

    long headOf(Lane lane) {
        return number(head(lane));
    }

    /** Those whose names begin with a prefix, by the rest of the name. */
    synchronized Map<String, String> under(String prefix) {
        Map<String, String> found = new TreeMap<>();
        values.subMap(prefix, prefix + Character.MAX_VALUE)
                .forEach((name, value) -> found.put(name.substring(prefix.length()), value));
        return found;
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
        if (atLeast > number(name)) {
            put(name, atLeast);
        }
    }

    synchronized void add(String name, long amount) {
        put(name, number(name) + amount);
    }

    /** Takes a value that is on the disk already; an empty one removes the name. */
    synchronized void learn(String name, Optional<String> value) {
        value.ifPresentOrElse(text -> values.put(name, text), () -> values.remove(name));
    }

    /** Takes the values that entries imply. They need no saving, since the entries themselves tell them. */
    synchronized void committed(Lane lane, List<Entry> entries) {
        values.put(head(lane), Long.toString(entries.get(entries.size() - 1).id()));
        for (Entry entry : entries) {
            if (entry.event() instanceof Reading reading) {
                values.put(seq(reading.device()), Long.toString(reading.seq()));
            } else if (entry.event() instanceof ArchiveRecord record
                    && !record.position().isEmpty()) {
                values.put(archivePosition(record.device()), record.position());
            }
        }
    }

    /** The saved value could not be trusted, and is to be deleted or replaced. */
    synchronized void damaged(String name) {
        anyDamaged = true;
        unsaved.add(name);
    }

    /** If so, a broker without a cursor may not be a new one. Only the first call can say so. */
    synchronized boolean takeAnyDamaged() {
        boolean any = anyDamaged;
        anyDamaged = false;
        return any;
    }

    synchronized void keepCursorsOf(Set<String> brokers) {
        under(CURSOR).keySet().stream()
                .filter(rest -> !brokers.contains(rest.substring(0, Math.max(0, rest.lastIndexOf('/')))))
                .forEach(rest -> remove(CURSOR + rest));
    }

    /** A cursor beyond its lane would have all that follows deleted as delivered, so it starts over. */
    synchronized void rewindCursorsBeyondHeads() {
        for (Lane lane : Lane.values()) {
            under(CURSOR).keySet().stream()
                    .filter(rest -> rest.endsWith("/" + lane.keyword()) && number(CURSOR + rest) > headOf(lane))
                    .forEach(rest -> put(CURSOR + rest, 0));
        }
        if (number(TRIMMED) > headOf(Lane.READINGS)) {
            put(TRIMMED, 0);
        }
    }

    /** Those that have changed, with an empty value if removed. If saving them fails, call {@link #stillUnsaved}. */
    synchronized Map<String, Optional<String>> takeUnsaved() {
        Map<String, Optional<String>> changed = new HashMap<>();
        unsaved.forEach(name -> changed.put(name, text(name)));
        unsaved.clear();
        return changed;
    }

    synchronized void stillUnsaved(Set<String> names) {
        unsaved.addAll(names);
    }

    synchronized void clear() {
        values.clear();
        unsaved.clear();
    }
}
