package dev.meterwire.store;

import dev.meterwire.event.Result;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Finds the newest results of one device's commands in a range of time. */
record ResultSearch(String device, long from, long to, int limit) {
    /** The oldest first. */
    List<Result> in(ReadOnlyStore store) {
        List<Frame> frames =
                store.journal(frame -> frame.kind() == Frame.Kind.RESULT || frame.kind() == Frame.Kind.METADATA);
        StoreMetadata metadata = new StoreMetadata();
        store.read(2, tables -> {
            MetadataTable.load(tables.database(), metadata);
            return true;
        });
        frames.forEach(frame -> frame.metadata(metadata::learn));
        DateCorrections corrections = new DateCorrections(metadata, Lane.RESULTS);

        NavigableMap<Long, Result> found = new TreeMap<>();
        frames.stream()
                .filter(frame -> frame.kind() == Frame.Kind.RESULT)
                .forEach(frame -> take(corrections.apply(frame.entry()), found));
        store.read(1, tables -> {
            List<Long> ids = new ArrayList<>();
            tables.database().query("SELECT id, ts FROM results ORDER BY id DESC", row -> {
                if (covers(corrections.date(row.getLong(1), row.getLong(2)))) {
                    ids.add(row.getLong(1));
                }
            });
            for (int index = 0; index < ids.size() && found.size() < limit; index++) {
                tables.entry(Lane.RESULTS, ids.get(index)).ifPresent(entry -> take(corrections.apply(entry), found));
            }
            return true;
        });
        return found.values().stream()
                .skip(Math.max(0, found.size() - limit))
                .sorted(Comparator.comparingLong(Result::ts))
                .toList();
    }

    private void take(Entry entry, Map<Long, Result> found) {
        if (entry.event() instanceof Result result && result.command().device().equals(device) && covers(result.ts())) {
            found.put(entry.id(), result);
        }
    }

    private boolean covers(long ts) {
        return ts >= from && ts < to;
    }
}
