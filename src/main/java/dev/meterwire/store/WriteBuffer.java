package dev.meterwire.store;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Result;
import io.vertx.core.Promise;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What waits for the next commit. Any thread adds; the store's thread takes. */
final class WriteBuffer {
    /** Seconds of the busiest site. It fills only while the disk stalls or fails. */
    static final int CAPACITY = 8192;

    private static final int RESULTS_CAPACITY = 2048;

    /**
     * All that goes into one commit.
     *
     * @param steps of the clock since the last batch; the events here are dated after them
     */
    record Batch(
            List<ClockStep> steps,
            List<Command> begun,
            List<Durable> events,
            List<Sample> heldBack,
            List<Promise<Void>> waiting) {}

    private final List<ClockStep> steps = new ArrayList<>();
    private final Deque<Sample> heldBack = new ArrayDeque<>();
    private final Map<Lane, Deque<Durable>> events = new EnumMap<>(Lane.class);
    private final Map<Long, Command> begun = new LinkedHashMap<>();
    private final List<Promise<Void>> waiting = new ArrayList<>();
    /** Devices of which an archive record was dropped. Their stored position stays before it, so a restart collects it again. */
    private final Set<String> withGaps = new HashSet<>();

    private int size;
    private long overflowed;

    WriteBuffer() {
        for (Lane lane : Lane.values()) {
            events.put(lane, new ArrayDeque<>());
        }
    }

    synchronized void add(Durable event) {
        if (event instanceof Result result) {
            begun.remove(result.command().ticket());
        }
        boolean pastAGap = event instanceof ArchiveRecord record && withGaps.contains(record.device());
        lane(Lane.of(event)).add(pastAGap ? ((ArchiveRecord) event).withoutPosition() : event);
        size++;
        shed();
    }

    /** Only the history needs these, so they have a bound of their own, and no loss of them is counted. */
    synchronized void add(Sample heldBackPoll) {
        if (heldBack.size() == CAPACITY) {
            heldBack.remove();
        }
        heldBack.add(heldBackPoll);
    }

    /** Both at once, so that the promise cannot miss the failure of the commit that takes the command. */
    synchronized void begin(Command command, Promise<Void> committed) {
        begun.put(command.ticket(), command);
        await(committed);
    }

    /** Dates anew what waits here, and passes the step on with the next batch. */
    synchronized void redate(ClockStep step) {
        for (Deque<Durable> lane : events.values()) {
            for (int left = lane.size(); left > 0; left--) {
                lane.add(redated(lane.remove(), step));
            }
        }
        for (int left = heldBack.size(); left > 0; left--) {
            Sample poll = heldBack.remove();
            heldBack.add(poll.at(step.redate(poll.ts())));
        }
        steps.add(step);
    }

    synchronized void await(Promise<Void> committed) {
        if (waiting.size() < CAPACITY) {
            waiting.add(committed);
        } else {
            committed.fail("the store is behind");
        }
    }

    /** Those who wait get their answer with the batch that leaves no event behind. */
    synchronized Batch take(int limit) {
        List<Durable> taken = new ArrayList<>();
        for (Deque<Durable> lane : events.values()) {
            while (!lane.isEmpty() && taken.size() < limit) {
                taken.add(lane.remove());
            }
        }
        size -= taken.size();
        Batch batch = new Batch(
                List.copyOf(steps),
                List.copyOf(begun.values()),
                taken,
                List.copyOf(heldBack),
                size == 0 ? takeWaiting() : List.of());
        steps.clear();
        begun.clear();
        heldBack.clear();
        return batch;
    }

    synchronized List<Promise<Void>> takeWaiting() {
        List<Promise<Void>> taken = List.copyOf(waiting);
        waiting.clear();
        return taken;
    }

    /** Puts events that could not be committed back in front. */
    synchronized void restore(List<Durable> failed) {
        for (int index = failed.size() - 1; index >= 0; index--) {
            Durable event = failed.get(index);
            for (ClockStep step : steps) {
                event = redated(event, step);
            }
            lane(Lane.of(event)).addFirst(event);
        }
        size += failed.size();
        shed();
    }

    synchronized int size() {
        return size;
    }

    /** How many events were dropped since the last call. */
    synchronized long takeOverflow() {
        long count = overflowed;
        overflowed = 0;
        return count;
    }

    private void shed() {
        // A flood of commands must cost its own results, and no readings.
        for (; lane(Lane.RESULTS).size() > RESULTS_CAPACITY; size--, overflowed++) {
            lane(Lane.RESULTS).remove();
        }
        for (; size > CAPACITY; size--, overflowed++) {
            if (lane(Lane.READINGS).poll() == null && lane(Lane.RESULTS).poll() == null) {
                withGaps.add(((ArchiveRecord) lane(Lane.ARCHIVES).removeLast()).device());
            }
        }
    }

    private static Durable redated(Durable event, ClockStep step) {
        return ClockStep.dated(event, step.redate(event.ts()));
    }

    private Deque<Durable> lane(Lane lane) {
        return requireNonNull(events.get(lane));
    }
}
