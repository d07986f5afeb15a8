package dev.meterwire.line;

import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The commands that wait or run on a line: their order, which supersedes which, and their one outcome each. */
final class CommandQueue {
    /** Past this, actions are refused and partly outdated writes give way. A point's newest value always gets in. */
    static final int CAPACITY = 64;

    private static final long NO_TICKET = 0;
    private static final long FOR_ANOTHER = -1;
    private static final int REMEMBERED_CANCELS = 16;

    private final class Entry {
        final Task task;
        final boolean stop;
        final long deadline;
        final long ticket;
        final DeviceJob job;
        final Promise<Outcome> outcome = Promise.promise();

        Entry(Device device, Task task, boolean stop, long deadline, long ticket) {
            this.ticket = ticket;
            this.task = task;
            this.stop = stop;
            this.deadline = deadline;
            this.job = new DeviceJob(DeviceJob.Kind.COMMAND, device, line, turn -> run(this));
            if (stop) {
                job.markUrgent();
            }
        }

        boolean canExpire() {
            return !stop && !job.hasBegun() && job.wantsTurn();
        }
    }

    /** Stops first, and otherwise in the order of arrival. */
    private final List<Entry> entries = new ArrayList<>();

    /** A cancellation can overtake its command, which waits for the store. */
    private final Deque<Long> cancelled = new ArrayDeque<>(0);

    private final JobContext line;
    private final Alarm expiry;

    CommandQueue(JobContext line) {
        this.line = line;
        this.expiry = new Alarm(line.clock(), this::expire);
    }

    /**
     * Queues a planned command.
     *
     * @param stop whether it makes the process safe: it then goes first, never expires and is never refused
     * @param deadline on the monotonic clock, for reaching the wire
     */
    Future<Outcome> add(Device device, Task task, boolean stop, long deadline) {
        return add(device, task, stop, deadline, NO_TICKET);
    }

    /** @param ticket that of its {@link dev.meterwire.event.Command}, by which it can be cancelled */
    Future<Outcome> add(Device device, Task task, boolean stop, long deadline, long ticket) {
        if (task.interruptible() && cancelled.contains(ticket)) {
            return Future.succeededFuture(cancelledOutcome());
        }
        Entry entry = new Entry(device, task, stop, deadline, ticket);
        boolean full = entries.size() >= CAPACITY;
        if (full && task.touches().isEmpty()) {
            return Future.succeededFuture(
                    Outcome.rejected(Reason.BUSY, CAPACITY + " commands are waiting on this line"));
        }
        Entry answering = entries.stream()
                .filter(older -> isSameStop(older, entry))
                .findFirst()
                .orElse(entry);
        List<Entry> outdated = entries.stream()
                .filter(older -> older != answering && isOutdated(older, entry, full))
                .toList();
        if (answering == entry) {
            entries.add(placeFor(entry, outdated), entry);
        }
        outdated.forEach(older -> end(
                older,
                Outcome.superseded(
                        older.job.hasWritten()
                                ? "a newer command ended it"
                                : "a newer value came before this one was sent")));
        entries.stream()
                .filter(older -> entry.stop && !older.stop && overlap(older, entry))
                .toList()
                .forEach(older -> older.job.barWrites(
                        new Rejection(Reason.NOT_APPLIED, "a gate close came, so the rest was not written")));
        line.wake();
        armExpiry();
        return answering.outcome.future();
    }

    /** Queues a stop for the instrument of another device, which answers in this one's place. It shares no write. */
    Future<Outcome> addStopForAnother(Device place, Task task) {
        return add(place, task, true, 0, FOR_ANOTHER);
    }

    /** Ends the command if it is one that runs for long. */
    void cancel(long ticket) {
        if (cancelled.size() == REMEMBERED_CANCELS) {
            cancelled.remove();
        }
        cancelled.add(ticket);
        entries.stream()
                .filter(entry -> entry.ticket == ticket && entry.task.interruptible())
                .toList()
                .forEach(entry -> end(entry, cancelledOutcome()));
    }

    /** A hold begins: no command that was admitted before it may write against it now. */
    void makeWayFor(Device device, Task held, String refusal) {
        for (Entry entry : List.copyOf(entries)) {
            if (entry.job.device() == device
                    && !entry.stop
                    && entry.ticket != NO_TICKET
                    && !Collections.disjoint(entry.task.touches(), held.touches())) {
                if (entry.task.interruptible() && entry.job.hasWritten()) {
                    end(entry, Outcome.superseded(refusal));
                } else if (entry.job.hasWritten()) {
                    entry.job.barWrites(new Rejection(Reason.PRECONDITION, refusal));
                } else {
                    end(entry, Outcome.rejected(Reason.PRECONDITION, refusal));
                }
            }
        }
    }

    /** How many stops wait or run. */
    int stops() {
        int count = 0;
        while (count < entries.size() && entries.get(count).stop) {
            count++;
        }
        return count;
    }

    /** @param stopsOnly true for the commands that go ahead of everything */
    @Nullable
    DeviceJob next(long now, boolean stopsOnly) {
        return nextOf(now, stopsOnly ? entry -> entry.stop : entry -> true);
    }

    /** The next for a device that no stop is waiting for. */
    @Nullable
    DeviceJob nextBesideStops(long now) {
        return nextOf(
                now,
                entry -> entries.stream().noneMatch(other -> other.stop && other.job.device() == entry.job.device()));
    }

    private @Nullable DeviceJob nextOf(long now, Predicate<Entry> eligible) {
        if (entries.isEmpty()) {
            return null;
        }
        List<Entry> candidates = new ArrayList<>(entries);
        candidates.sort(Comparator.comparing(entry -> entry.job.runsLong()));
        Set<Device> blocked = new HashSet<>();
        for (Entry entry : candidates) {
            if (entry.canExpire() && now >= entry.deadline) {
                end(entry, expired());
            } else if (eligible.test(entry) && entry.job.wantsTurn() && !blocked.contains(entry.job.device())) {
                DeviceJob job = entry.job.takeTurn(now);
                if (job != null) {
                    return job;
                }
                if (entry.job.wantsTurn()) {
                    // A device's commands keep their order.
                    blocked.add(entry.job.device());
                }
            }
        }
        return null;
    }

    /** Ends what has not begun and what could go on for long. Stops, and writes under way, go on. */
    void drain() {
        for (Entry entry : List.copyOf(entries)) {
            if (!entry.stop && (!entry.job.hasWritten() || entry.task.interruptible())) {
                interrupt(entry);
            }
        }
    }

    /** Completes when the present commands have ended. */
    Future<Void> idle() {
        return Future.join(entries.stream().map(entry -> entry.outcome.future()).toList())
                .mapEmpty();
    }

    void abandon() {
        // Ending one can queue the close that follows it.
        while (!entries.isEmpty()) {
            interrupt(entries.get(0));
        }
        expiry.cancel();
    }

    /** One write then serves both, so that a flood of stops for one device does not delay another's. */
    private static boolean isSameStop(Entry older, Entry newer) {
        return older.stop
                && newer.stop
                && older.ticket == NO_TICKET
                && newer.ticket == NO_TICKET
                && !older.job.hasBegun()
                && overlap(older, newer)
                && older.task.touches().size() == 1
                && newer.task.touches().size() == 1;
    }

    private static boolean overlap(Entry one, Entry other) {
        return one.job.device() == other.job.device()
                && !Collections.disjoint(one.task.touches(), other.task.touches());
    }

    private static boolean isOutdated(Entry older, Entry newer, boolean full) {
        if (older.job.device() != newer.job.device()) {
            return false;
        }
        boolean overlaps = overlap(older, newer);
        if (older.task.interruptible()) {
            return overlaps || newer.stop;
        }
        if (older.stop) {
            return full && newer.stop && older.ticket == newer.ticket && !older.job.hasBegun();
        }
        if (newer.stop) {
            // The stop overtakes it, and it must not undo the stop afterwards.
            return overlaps && !older.job.hasWritten();
        }
        // A ramp starts from the value before it, so it does not replace that.
        boolean replaces = !newer.task.interruptible() && newer.task.touches().containsAll(older.task.touches());
        return overlaps && !older.job.hasBegun() && (full || replaces);
    }

    /** A newer value takes its predecessor's place, or a busy slider would stay at the back for ever. */
    private int placeFor(Entry entry, List<Entry> outdated) {
        if (entry.stop) {
            return stops();
        }
        for (int index = entries.size() - 1; index >= 0; index--) {
            Entry other = entries.get(index);
            if (other.job.device() == entry.job.device()) {
                return outdated.contains(other) ? index : entries.size();
            }
        }
        return entries.size();
    }

    private void run(Entry entry) {
        Future.succeededFuture()
                .compose(ready -> entry.task.body().apply(entry.job))
                .otherwise(failure -> outcomeOf(entry, failure))
                .onSuccess(outcome -> end(entry, outcome));
    }

    private static Outcome outcomeOf(Entry entry, Throwable failure) {
        String cause = Words.cause(failure);
        boolean written = entry.job.hasWritten();
        if (failure instanceof Rejection rejection) {
            return written ? Outcome.failed(Reason.NOT_APPLIED, cause, Map.of()) : rejection.outcome();
        }
        if (!(failure instanceof ExchangeException)) {
            entry.job.device().complain("its driver failed", failure);
        }
        if (written) {
            return Outcome.unknown(
                    Reason.TIMEOUT, "it was sent, but the instrument could not be asked afterwards: " + cause);
        }
        return ExchangeException.is(failure, Exchanged.Ending.REFUSED)
                ? Writes.refused(failure)
                : Outcome.rejected(Reason.OFFLINE, "nothing was written: " + cause);
    }

    private void interrupt(Entry entry) {
        end(
                entry,
                entry.job.hasWritten()
                        ? Outcome.unknown(Reason.INTERRUPTED, "the line was stopped while it ran")
                        : Outcome.rejected(Reason.OFFLINE, "the line was stopped before anything was written"));
    }

    private void expire() {
        long now = line.clock().nanos();
        entries.stream()
                .filter(entry -> entry.canExpire() && now >= entry.deadline)
                .toList()
                .forEach(entry -> end(entry, expired()));
        armExpiry();
    }

    private void armExpiry() {
        entries.stream()
                .filter(Entry::canExpire)
                .mapToLong(entry -> entry.deadline)
                .min()
                .ifPresent(expiry::at);
    }

    private static Outcome cancelledOutcome() {
        return Outcome.superseded("its sender cancelled it");
    }

    static Outcome expired() {
        return Outcome.rejected(Reason.EXPIRED, "it expired before it could be sent");
    }

    private void end(Entry entry, Outcome outcome) {
        entry.job.cancel();
        entries.remove(entry);
        entry.outcome.tryComplete(outcome);
    }
}
