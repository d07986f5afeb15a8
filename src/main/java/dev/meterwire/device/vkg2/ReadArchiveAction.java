package dev.meterwire.device.vkg2;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;

/** One run of the {@code read_archive} action. The collector gives it the line, a record at a time. */
final class ReadArchiveAction {
    /** Ends it when the collector is no longer run, as for a device that has gone offline. */
    private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(2);

    /** Bounds the work. It is longer than the archive, whose records may be spread over a time when it was off. */
    private static final int LONGEST_DAYS = 366;

    private record Plan(ArchiveIterator iterator, LocalDateTime last, LocalDateTime horizon) {}

    private final Archive archive;
    private final DateRange range;
    private final Clock clock;
    private final Promise<Outcome> ended = Promise.promise();
    private final RecordCounts counts = new RecordCounts();
    private @Nullable Plan plan;
    private @Nullable Disposable watchdog;

    ReadArchiveAction(Archive archive, DateRange range, Clock clock) {
        this.archive = archive;
        this.range = range;
        this.clock = clock;
    }

    /** Surveys the archive as part of the command, so that a silent device ends it at once, and then hands over. */
    Future<Outcome> start(Channel channel, Runnable handOver) {
        watch();
        proceed(Writes.insist(() -> archive.survey(channel))
                        .map(found -> found.isPresent() && hasMore(makePlan(found.get()))))
                .onSuccess(planned -> handOver.run());
        return ended.future();
    }

    boolean isOver() {
        return ended.future().isComplete();
    }

    boolean hasRecordsToRead() {
        return plan != null && !isOver();
    }

    Future<Void> step(Channel channel) {
        return proceed(Writes.insist(() -> read(channel, requireNonNull(plan))));
    }

    /** Never fails: a failure ends the action, and is its result. */
    private Future<Void> proceed(Future<Boolean> more) {
        return more.transform(step -> {
            if (step.failed()) {
                end(stopped(step.cause()));
            } else if (step.result()) {
                watch();
            } else {
                end(finished());
            }
            return Future.succeededFuture();
        });
    }

    private Plan makePlan(ArchiveExtent extent) {
        LocalDateTime last = range.to() == null ? extent.end() : Dates.earlier(range.to(), extent.end());
        ArchiveIterator iterator =
                new ArchiveIterator(range.kind(), range.from() == null ? extent.horizon() : range.from());
        iterator.skipTo(Dates.later(archive.firstStart(), last.minusDays(LONGEST_DAYS)));
        // A range that lies wholly before the horizon was asked for on purpose, so none of it is skipped.
        plan = new Plan(iterator, last, last.isBefore(extent.horizon()) ? LocalDateTime.MIN : extent.horizon());
        return plan;
    }

    private Future<Boolean> read(Channel channel, Plan known) {
        LocalDateTime date = known.iterator().date(archive.reportHour());
        return archive.step(channel, range.kind(), known.iterator(), known.horizon(), counts)
                .map(found -> {
                    if (found.isPresent() && !isOver()) {
                        archive.repeat(channel, range.kind(), date, found.get());
                        counts.published++;
                    }
                    return hasMore(known);
                });
    }

    private boolean hasMore(Plan known) {
        return known.iterator().remaining(known.last(), archive.reportHour()) > 0;
    }

    private Outcome finished() {
        return counts.refused > 0 || (plan != null && plan.iterator().hasOpenRefusals())
                ? Outcome.failed(
                        Reason.REFUSED, published() + "; the instrument refused others, which the log names", values())
                : Outcome.applied(published(), values());
    }

    private Outcome stopped(Throwable failure) {
        if (failure instanceof Rejection rejection) {
            return rejection.outcome();
        }
        String message = published() + ", and then: " + Words.cause(failure);
        return PartialRead.isRefusal(failure)
                ? Outcome.failed(Reason.REFUSED, message, values())
                : Outcome.unknown(Reason.TIMEOUT, message).withValues(values());
    }

    private void watch() {
        stopWatching();
        if (!isOver()) {
            watchdog = clock.after(
                    IDLE_TIMEOUT,
                    () -> end(stopped(
                            new ExchangeException(Exchanged.Ending.SILENCE, "the instrument stopped answering"))));
        }
    }

    private void stopWatching() {
        if (watchdog != null) {
            watchdog.dispose();
        }
    }

    private void end(Outcome outcome) {
        stopWatching();
        ended.tryComplete(outcome);
    }

    private String published() {
        return "published " + counts.published + " " + range.kind().keyword()
                + (counts.published == 1 ? " record" : " records");
    }

    private Map<String, Value> values() {
        return Map.of("records", Value.of(counts.published));
    }
}
