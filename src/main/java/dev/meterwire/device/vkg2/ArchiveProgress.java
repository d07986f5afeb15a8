package dev.meterwire.device.vkg2;

import dev.meterwire.device.Channel;
import dev.meterwire.event.Value;
import io.vertx.core.Future;
import java.time.LocalDateTime;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The collection of one kind of archive, from the stored position on. */
final class ArchiveProgress {
    /** A date this many records from the end may have been asked for before its record was written. */
    private static final long UNSETTLED_RECORDS = 2;

    private record Published(LocalDateTime date, Map<String, Value> values) {}

    private final Archive archive;
    private final ArchiveKind kind;
    private final ArchiveIterator iterator;
    private ArchiveExtent extent;
    private @Nullable Published last;

    ArchiveProgress(Archive archive, ArchiveKind kind, ArchiveExtent extent) {
        this.archive = archive;
        this.kind = kind;
        this.extent = extent;
        this.iterator = new ArchiveIterator(kind, archive.nextHour(kind).orElse(extent.horizon()));
        iterator.skipTo(archive.firstStart());
    }

    /**
     * When the end moves, the holes just before it are asked again. So is the last record: a clock set back by one hour,
     * as in autumn, rewrites it without moving the end back.
     */
    void follow(ArchiveExtent found) {
        if (found.end().isAfter(extent.end())) {
            LocalDateTime unsettled = extent.end().minusHours(UNSETTLED_RECORDS * kind.hoursApart);
            LocalDateTime settled =
                    last != null ? last.date() : archive.nextHour(kind).orElse(unsettled);
            iterator.backTo(Dates.later(unsettled, settled));
        }
        iterator.skipTo(archive.firstStart());
        extent = found;
    }

    LocalDateTime date() {
        return iterator.date(archive.reportHour());
    }

    long remaining() {
        return iterator.remaining(extent.end(), archive.reportHour());
    }

    Future<Void> step(Channel channel, RecordCounts counts) {
        LocalDateTime date = date();
        return archive.step(channel, kind, iterator, extent.horizon(), counts).map(found -> {
            found.filter(values -> isNews(date, values)).ifPresent(values -> {
                archive.collect(channel, kind, date, values);
                last = new Published(date, values);
                counts.published++;
            });
            return null;
        });
    }

    /** A second reading that lacks a value of the first, as after a reset or a refusal, must not replace it. */
    private boolean isNews(LocalDateTime date, Map<String, Value> values) {
        if (last == null || !last.date().equals(date)) {
            return true;
        }
        return !values.equals(last.values()) && withValues(values).containsAll(withValues(last.values()));
    }

    private static Set<String> withValues(Map<String, Value> record) {
        return record.entrySet().stream()
                .filter(entry -> !(entry.getValue() instanceof Value.Fault))
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
    }
}
