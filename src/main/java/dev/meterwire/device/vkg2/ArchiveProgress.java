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
    private final ArchiveIterator walk;
    private ArchiveExtent interval;
    private @Nullable Published last;

    ArchiveProgress(Archive archive, ArchiveKind kind, ArchiveExtent interval) {
        this.archive = archive;
        this.kind = kind;
        this.interval = interval;
        this.walk = new ArchiveIterator(kind, archive.mark(kind).orElse(interval.horizon()));
        walk.skipTo(archive.firstStart());
    }

    /**
     * When the end moves, the holes just before it are asked again. So is the last record: a clock set back by one hour,
     * as in autumn, rewrites it without moving the end back.
     */
    void follow(ArchiveExtent found) {
        if (found.end().isAfter(interval.end())) {
            LocalDateTime unsettled = interval.end().minusHours(UNSETTLED_RECORDS * kind.hoursApart);
            LocalDateTime settled =
                    last != null ? last.date() : archive.mark(kind).orElse(unsettled);
            walk.backTo(Dates.later(unsettled, settled));
        }
        walk.skipTo(archive.firstStart());
        interval = found;
    }

    LocalDateTime date() {
        return walk.date(archive.reportHour());
    }

    long remaining() {
        return walk.remaining(interval.end(), archive.reportHour());
    }

    Future<Void> step(Channel channel, RecordCounts tally) {
        LocalDateTime date = date();
        return archive.step(channel, kind, walk, interval.horizon(), tally).map(found -> {
            found.filter(values -> isNews(date, values)).ifPresent(values -> {
                archive.collect(channel, kind, date, values);
                last = new Published(date, values);
                tally.published++;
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
