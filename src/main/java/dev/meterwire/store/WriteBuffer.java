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

    /** All that goes into one transaction. */
    record Batch(List<Command> begun, List<Durable> events, List<Promise<Void>> waiting) {}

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

    synchronized void begin(Command command) {
        begun.put(command.ticket(), command);
    }

    synchronized void await(Promise<Void> committed) {
        if (waiting.size() < CAPACITY) {
            waiting.add(committed);
        } else {
            committed.fail("the store is behind");
        }
    }

    synchronized Batch take(int limit) {
        List<Durable> taken = new ArrayList<>();
        for (Deque<Durable> lane : events.values()) {
            while (!lane.isEmpty() && taken.size() < limit) {
                taken.add(lane.remove());
            }
        }
        size -= taken.size();
        Batch batch = new Batch(List.copyOf(begun.values()), taken, List.copyOf(waiting));
        begun.clear();
        waiting.clear();
        return batch;
    }

    /** Puts events that could not be committed back in front. */
    synchronized void restore(List<Durable> failed) {
        for (int index = failed.size() - 1; index >= 0; index--) {
            lane(Lane.of(failed.get(index))).addFirst(failed.get(index));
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

    private Deque<Durable> lane(Lane lane) {
        return requireNonNull(events.get(lane));
    }
}
