package dev.meterwire.web;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.store.Entry;
import dev.meterwire.store.Lane;
import dev.meterwire.store.Page;
import io.vertx.core.Future;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;

/**
 * Where the store has each period of a range of one archive. A year of records would not fit in memory, but their ids
 * do. A period that was collected again is taken as it was collected last.
 */
final class ArchiveIndex {
    static final int MOST_RECORDS = 10_000;

    /** @param to is included */
    record Range(String device, String kind, LocalDate from, LocalDate to) {
        boolean has(ArchiveRecord record) {
            LocalDate day = record.period().toLocalDate();
            return record.device().equals(device)
                    && record.kind().equals(kind)
                    && !day.isBefore(from)
                    && !day.isAfter(to);
        }
    }

    private final StoreReader reader;
    private final Range range;
    private final TreeMap<LocalDateTime, Long> ids = new TreeMap<>();
    private final Set<String> columns = new LinkedHashSet<>();
    private long scanned;

    private ArchiveIndex(StoreReader reader, Range range) {
        this.reader = reader;
        this.range = range;
    }

    /** @param wanted whether anyone still waits for it */
    static Future<ArchiveIndex> of(StoreReader reader, Range range, BooleanSupplier wanted) {
        ArchiveIndex index = new ArchiveIndex(reader, range);
        long head = reader.head(Lane.ARCHIVES);
        return reader.repeat(() -> reader.read(Lane.ARCHIVES, index.scanned, StoreReader.PAGE)
                        .map(page -> {
                            index.add(page);
                            return index.scanned < head && wanted.getAsBoolean();
                        }))
                .map(index);
    }

    /** The points that any of the records has. */
    Set<String> columns() {
        return columns;
    }

    boolean hasMore() {
        return !ids.isEmpty();
    }

    /** Reads the oldest of the records that have not been taken yet. */
    Future<List<ArchiveRecord>> take(int most) {
        List<Future<Optional<ArchiveRecord>>> reads = new ArrayList<>();
        while (reads.size() < most && hasMore()) {
            long id = ids.pollFirstEntry().getValue();
            // The store may have let it go since.
            reads.add(reader.read(Lane.ARCHIVES, id - 1, 1)
                    .map(page -> page.entries().stream()
                            .filter(entry -> entry.id() == id)
                            .map(entry -> (ArchiveRecord) entry.event())
                            .findFirst()));
        }
        return Future.all(reads)
                .map(all ->
                        reads.stream().flatMap(read -> read.result().stream()).toList());
    }

    private void add(Page page) {
        for (Entry entry : page.entries()) {
            if (entry.event() instanceof ArchiveRecord record && range.has(record)) {
                ids.put(record.period(), entry.id());
                columns.addAll(record.values().keySet());
            }
        }
        scanned = page.through();
        if (ids.size() > MOST_RECORDS) {
            throw new HttpError(
                    400, "the range has more than " + MOST_RECORDS + " records; narrow it with from and to");
        }
    }
}
