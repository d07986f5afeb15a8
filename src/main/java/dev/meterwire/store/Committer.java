package dev.meterwire.store;

import dev.meterwire.event.Durable;
import dev.meterwire.runtime.WallClock;
import io.vertx.core.Promise;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Commits what waits in the {@link WriteBuffer} to the journal, in groups, and then tells the watchers. It has a thread
 * that never touches the database, so that nothing there can delay a commit.
 */
final class Committer {
    /** With the commit itself, under the 50 ms that a kill may lose. */
    static final Duration GROUP_COMMIT = Duration.ofMillis(35);

    private static final Duration RETRY = Duration.ofMillis(500);
    private static final int LARGEST_BATCH = 256;

    /** A clock that has served for longer was right at first, and a step corrects only what it has drifted since. */
    static final Duration CLOCK_IN_DOUBT = Duration.ofDays(1);

    /** A smaller step is not worth rewriting the history for. */
    private static final Duration SMALLEST_HISTORY_STEP = Duration.ofMinutes(1);

    private final Journal journal;
    private final WriteBuffer buffer;
    private final StoreMetadata metadata;
    private final StoreHealth health;
    private final Retention retention;
    private final Store.Watcher watchers;
    private final StoreThread thread = new StoreThread("store");
    private final AtomicLong due = new AtomicLong(Long.MAX_VALUE);
    private final long startedAt = System.nanoTime();

    /** Epochs that have begun, and are not yet in the journal. */
    private final List<Epoch> epochs = new ArrayList<>();

    private int batchLimit = LARGEST_BATCH;

    /** How many events the last commit took, and whether its limit may have left some. */
    private int taken;

    private boolean leftSome;
    private boolean sealWanted;

    Committer(Journal journal, StoreState state) {
        this.journal = journal;
        this.buffer = state.buffer();
        this.metadata = state.metadata();
        this.health = state.health();
        this.retention = state.retention();
        this.watchers = state;
        beginEpoch(null, false);
    }

    void commitWithin(Duration delay) {
        long at = System.nanoTime() + delay.toNanos();
        if (due.getAndAccumulate(at, Math::min) > at) {
            thread.after(delay, this::commitIfDue);
        }
        if (thread.isStopped()) {
            buffer.takeWaiting().forEach(waiting -> waiting.fail("the store is closed"));
        }
    }

    /** Commits what is waiting. Says whether the disk answered in time. */
    boolean stop(Duration patience) {
        return thread.stop(
                () -> {
                    boolean written = commit();
                    while (written && leftSome) {
                        written = commit();
                    }
                },
                patience);
    }

    private void commitIfDue() {
        // A task that was scheduled before an earlier one took its work has nothing to do.
        if (due.get() > System.nanoTime()) {
            return;
        }
        due.set(Long.MAX_VALUE);
        if (!commit()) {
            due.set(Long.MIN_VALUE);
            thread.after(RETRY, this::commitIfDue);
        } else if (taken > 0) {
            // More is likely to come, and then whoever brings it need not wake this thread to set a timer.
            commitWithin(leftSome ? Duration.ZERO : GROUP_COMMIT);
        }
    }

    private boolean commit() {
        WriteBuffer.Batch batch = buffer.take(batchLimit);
        taken = batch.events().size() + batch.heldBack().size();
        leftSome = batch.events().size() == batchLimit;
        batch.steps().forEach(this::redate);
        health.lose(buffer.takeOverflow(), "the disk does not keep up");
        Map<Lane, List<Entry>> entries = number(batch.events());
        // After the batch, so that a note is among them if the promise that waits for it is in the batch.
        Map<String, Optional<String>> changed = metadata.takeUnsaved();
        try {
            journal.append(frames -> {
                // Metadata first, since the entries imply newer values for some of it.
                changed.forEach(frames::metadata);
                epochs.forEach(frames::epoch);
                batch.begun().forEach(frames::command);
                entries.values().forEach(lane -> lane.forEach(frames::entry));
                batch.heldBack().forEach(frames::heldBack);
            });
        } catch (IOException failure) {
            // What does not fit whole may fit in parts.
            batchLimit = 1;
            health.failed(StoreHealth.Part.JOURNAL, failure);
            metadata.stillUnsaved(changed.keySet());
            buffer.restore(batch.events());
            Stream.concat(batch.waiting().stream(), buffer.takeWaiting().stream())
                    .forEach(waiting -> waiting.fail(failure));
            return false;
        }
        batchLimit = Math.min(LARGEST_BATCH, 2 * batchLimit);
        epochs.clear();
        health.works(StoreHealth.Part.JOURNAL);
        entries.forEach(metadata::committed);
        entries.forEach(watchers::committed);
        batch.waiting().forEach(Promise::complete);
        sealIfWanted();
        return true;
    }

    private Map<Lane, List<Entry>> number(List<Durable> events) {
        Map<Lane, List<Entry>> entries = new EnumMap<>(Lane.class);
        for (Durable event : events) {
            Lane lane = Lane.of(event);
            List<Entry> ofLane = entries.computeIfAbsent(lane, any -> new ArrayList<>());
            ofLane.add(new Entry(metadata.headOf(lane) + ofLane.size() + 1, event));
        }
        return entries;
    }

    private void redate(ClockStep step) {
        boolean inDoubt = !WallClock.isSet(step.before()) || System.nanoTime() - startedAt < CLOCK_IN_DOUBT.toNanos();
        boolean movesHistory = step.corrects() && inDoubt && Math.abs(step.size()) >= SMALLEST_HISTORY_STEP.toMillis();
        long epoch = beginEpoch(step, movesHistory);
        for (Lane lane : List.of(Lane.READINGS, Lane.RESULTS)) {
            DateCorrections.add(metadata, lane, epoch, retention.settledThrough(lane), metadata.headOf(lane), step);
        }
        // The history in the database is moved when the step reaches it.
        sealWanted |= movesHistory;
        watchers.redated();
    }

    private long beginEpoch(@Nullable ClockStep step, boolean movesHistory) {
        long id = metadata.number(StoreMetadata.EPOCH) + 1;
        metadata.learn(StoreMetadata.EPOCH, Optional.of(Long.toString(id)));
        epochs.add(new Epoch(id, step, movesHistory));
        return id;
    }

    private void sealIfWanted() {
        try {
            sealWanted = sealWanted && !journal.seal();
        } catch (IOException failure) {
            health.failed(StoreHealth.Part.JOURNAL, failure);
        }
    }
}
