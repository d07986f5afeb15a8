package dev.meterwire.device.vkg2;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Chore;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Collects the archives, one record a step. The oldest date of any kind goes first, since the instrument overwrites it
 * first; a range that someone is waiting for goes before all.
 */
final class Collector implements Chore {
    private static final Duration SURVEY_INTERVAL = Duration.ofMinutes(1);
    private static final Duration PROGRESS_INTERVAL = Duration.ofSeconds(5);

    private final Archive archive;
    private final List<ArchiveKind> kinds;
    private final RecordCounts counts = new RecordCounts();
    private List<ArchiveProgress> progress = List.of();
    private int rewindsSeen;
    private @Nullable Long surveyedAt;
    private @Nullable Long reportedAt;
    private @Nullable ReadArchiveAction reread;

    Collector(Vkg2Client client, Options options, Position position) {
        this.archive = new Archive(client, options.zone(), position);
        this.kinds = options.archives();
    }

    /** Makes the next step a survey: anything may have happened to the instrument. */
    void lookAgain() {
        surveyedAt = null;
    }

    /** @throws Rejection if another range is being read */
    Future<Outcome> reread(Channel channel, DateRange range) {
        if (reread != null && !reread.isOver()) {
            throw new Rejection(Reason.BUSY, "another range of the archive is being read; wait for its result");
        }
        reread = new ReadArchiveAction(archive, range, channel.clock());
        return reread.start(channel, () -> channel.wake(this));
    }

    @Override
    public Future<Duration> run(Channel channel) {
        if (reread != null && reread.hasRecordsToRead()) {
            return reread.step(channel).map(Duration.ZERO);
        }
        if (kinds.isEmpty()) {
            return Future.succeededFuture(DONE);
        }
        long now = channel.clock().nanos();
        Optional<ArchiveProgress> oldest = progress.stream()
                .filter(archiveProgress -> archiveProgress.remaining() > 0)
                .min(Comparator.comparing(ArchiveProgress::date));
        boolean stale = archive.rewinds() != rewindsSeen || hasPassed(SURVEY_INTERVAL, surveyedAt, now);
        Future<Void> step =
                oldest.isEmpty() || stale ? survey(channel) : oldest.get().step(channel, counts);
        return step.map(done -> {
            long pending =
                    progress.stream().mapToLong(ArchiveProgress::remaining).sum();
            report(channel, pending);
            return pending > 0 ? Duration.ZERO : SURVEY_INTERVAL;
        });
    }

    private Future<Void> survey(Channel channel) {
        return archive.survey(channel).map(found -> {
            if (found.isEmpty()) {
                progress = List.of();
            } else if (progress.isEmpty() || archive.rewinds() != rewindsSeen) {
                progress = kinds.stream()
                        .map(kind -> new ArchiveProgress(archive, kind, found.get()))
                        .toList();
            } else {
                progress.forEach(archiveProgress -> archiveProgress.follow(found.get()));
            }
            rewindsSeen = archive.rewinds();
            surveyedAt = channel.clock().nanos();
            return null;
        });
    }

    private void report(Channel channel, long pending) {
        long now = channel.clock().nanos();
        if (pending > 0 && !hasPassed(PROGRESS_INTERVAL, reportedAt, now)) {
            return;
        }
        reportedAt = now;
        Map<String, Value> values = new LinkedHashMap<>();
        values.put("collecting", Value.of(pending > 0));
        values.put("pending", Value.of((double) pending));
        values.put("collected", Value.of(counts.published));
        values.put("refused", Value.of(counts.refused));
        for (ArchiveKind kind : kinds) {
            archive.nextHour(kind)
                    .ifPresent(nextHour -> values.put(
                            kind.keyword() + "_through",
                            Value.of(nextHour.minusHours(1).toString())));
        }
        channel.publish(Snapshot.Kind.ARCHIVE_PROGRESS, values);
    }

    private static boolean hasPassed(Duration extent, @Nullable Long since, long now) {
        return since == null || now - since >= extent.toNanos();
    }
}
