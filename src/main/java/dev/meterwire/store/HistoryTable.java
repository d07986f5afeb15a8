package dev.meterwire.store;

import dev.meterwire.event.Keyword;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The history's tables, in the order in which they give way. They have the same columns; see {@link Schema}. */
enum HistoryTable implements Keyword {
    /** A row is a {@link SampleBlock} of polls. */
    POLLS(1),
    /** A row is the {@link Tallies} of a minute. */
    MINUTES(60_000),
    /** A row is a {@link SampleBlock} with all of a device's states, at each moment when one of them changed. */
    STATES(1),
    /** A row is the {@link Tallies} of an hour. */
    HOURS(3_600_000);

    /** No row covers more time than this, which bounds the search for the rows that hold a moment. */
    static final long LONGEST_ROW_MILLIS = 3_600_000;

    private final long grain;

    @SuppressWarnings("ImmutableEnumChecker") // A cache.
    private final Map<String, String> statements = new ConcurrentHashMap<>();

    HistoryTable(long grain) {
        this.grain = grain;
    }

    /** The milliseconds within which it tells no two moments apart. */
    long grain() {
        return grain;
    }

    long floor(long ts) {
        return Math.floorDiv(ts, grain) * grain;
    }

    long ceiling(long ts) {
        return floor(ts + grain - 1);
    }

    /** The statement with this table's name for each $. */
    String sql(String template) {
        return statements.computeIfAbsent(template, text -> text.replace("$", "history_" + keyword()));
    }
}
