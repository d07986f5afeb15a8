package dev.meterwire.store;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a store remembers: readings, their summaries, changes of state, results and archive records. It works
 * from any thread or process, with or without a running agent, and never delays one.
 *
 * <p>Every method blocks, and throws {@link StoreException} if the files cannot be read. Streams are lazy and in order
 * of time, and must be closed.
 */
public final class History {
    private static final int RECORDS_IN_A_BATCH = 100;

    private final StoreConfig config;

    private History(StoreConfig config) {
        this.config = config;
    }

    public static History of(StoreConfig config) {
        return new History(config);
    }

    /** Whether any readings or summaries are kept. Results and archive records are either way. */
    public boolean isOn() {
        return config.history().isOn();
    }

    /**
     * A row for each step in which a wanted point was measured. Where the step's own grain has expired, rows are as fine
     * as what is left. A minute or an hour that the range touches counts whole.
     *
     * @param step at least a millisecond. Steps begin at its multiples since 1970, and whole days at midnight.
     * @param zone whose midnight that is
     */
    public Stream<SummaryRow> summaries(HistoryQuery query, Duration step, ZoneId zone) {
        if (step.toMillis() < 1) {
            throw new IllegalArgumentException("a step is at least 1 ms, not " + step);
        }
        return stream(query, history -> new SummaryReader(history, config.history(), query, step, zone));
    }

    /** The readings as they were published, with the wanted points. */
    public Stream<Reading> readings(HistoryQuery query) {
        if (!config.history().has(HistoryTable.POLLS)) {
            return Stream.empty();
        }
        return stream(query, history -> history.samples(HistoryTable.POLLS, query.from(), query.to()))
                .filter(sample -> sample.seq() != Sample.HELD_BACK)
                .map(sample -> sample.toReading(query::wants))
                .filter(reading -> !reading.values().isEmpty());
    }

    /** Each state as it stood at the start of the range, and then its changes. */
    public Stream<StateChange> changes(HistoryQuery query) {
        return stream(query, history -> new ChangeReader(history, query));
    }

    /** When the device was last polled, as far as the history knows. */
    public OptionalLong newest(String device) {
        try (DeviceHistory history = DeviceHistory.open(config, device)) {
            return history.newest();
        }
    }

    /**
     * The names of all points that the device had in the range, wanted or not.
     *
     * @param step of the summaries that will be asked for; null for the readings
     */
    public Set<String> points(HistoryQuery query, @Nullable Duration step) {
        try (DeviceHistory history = DeviceHistory.open(config, query.device())) {
            if (step == null) {
                return history.points(HistoryTable.POLLS, query.from(), query.to());
            }
            Set<String> points = new LinkedHashSet<>();
            SummaryReader.spans(history, config.history(), query, step)
                    .forEach(span -> points.addAll(history.points(span.table(), span.from(), span.to())));
            return points;
        }
    }

    /** The newest {@code limit} results of the device's commands from one time until before another, oldest first. */
    public List<Result> results(String device, long from, long to, int limit) {
        try (ReadOnlyStore store = ReadOnlyStore.open(config.folder())) {
            return new ResultSearch(device, from, to, limit).in(store);
        }
    }

    /** The records from one period to another, both included. Each period stands once, as it was collected last. */
    public Stream<ArchiveRecord> archive(String device, String kind, LocalDateTime from, LocalDateTime to) {
        ArchiveIndex.Range range = new ArchiveIndex.Range(device, kind, from, to);
        ReadOnlyStore store = ReadOnlyStore.open(config.folder());
        return stream(store::close, () -> {
            Map<Long, Frame> inJournal = new TreeMap<>();
            store.journal(frame -> frame.kind() == Frame.Kind.ARCHIVE_RECORD
                            && frame.device().equals(device))
                    .forEach(frame -> inJournal.put(frame.id(), frame));
            NavigableMap<Long, Long> ids =
                    store.read(1, tables -> ArchiveIndex.find(tables, range)).orElseGet(TreeMap::new);
            inJournal.forEach((id, frame) -> {
                if (frame.entry().event() instanceof ArchiveRecord record && range.has(record)) {
                    ids.merge(ArchiveIndex.key(record.period()), id, Math::max);
                }
            });
            return () -> ids.isEmpty() ? null : takeRecords(store, ids, inJournal, range);
        });
    }

    /** The points that any record of {@link #archive} has. */
    public Set<String> archivePoints(String device, String kind, LocalDateTime from, LocalDateTime to) {
        Set<String> points = new LinkedHashSet<>();
        try (Stream<ArchiveRecord> records = archive(device, kind, from, to)) {
            records.forEach(record -> points.addAll(record.values().keySet()));
        }
        return points;
    }

    private static List<ArchiveRecord> takeRecords(
            ReadOnlyStore store, NavigableMap<Long, Long> ids, Map<Long, Frame> inJournal, ArchiveIndex.Range range) {
        List<ArchiveRecord> records = new ArrayList<>();
        while (records.size() < RECORDS_IN_A_BATCH && !ids.isEmpty()) {
            long id = ids.pollFirstEntry().getValue();
            Frame frame = inJournal.get(id);
            // The store may have let it go since.
            Optional<Entry> entry = frame != null
                    ? Optional.of(frame.entry())
                    : store.read(1, tables -> tables.entry(Lane.ARCHIVES, id)).flatMap(found -> found);
            entry.map(found -> (ArchiveRecord) found.event()).filter(range::has).ifPresent(records::add);
        }
        return records;
    }

    private <T> Stream<T> stream(HistoryQuery query, Function<DeviceHistory, DeviceHistory.Batches<T>> reader) {
        DeviceHistory history = DeviceHistory.open(config, query.device());
        return stream(history::close, () -> reader.apply(history));
    }

    private static <T> Stream<T> stream(Runnable close, Supplier<DeviceHistory.Batches<T>> reader) {
        try {
            DeviceHistory.Batches<T> batches = reader.get();
            return Stream.generate(() -> Optional.ofNullable(batches.next()))
                    .takeWhile(Optional::isPresent)
                    .flatMap(batch -> batch.orElseThrow().stream())
                    .onClose(close);
        } catch (RuntimeException e) {
            close.run();
            throw e;
        }
    }
}
