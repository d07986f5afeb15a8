package dev.meterwire.mqtt;

import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.TokenBucket;
import dev.meterwire.store.Entry;
import dev.meterwire.store.Page;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Delivers one lane of the store to one connection, in order, and moves the cursor as the broker acknowledges. While
 * it keeps up, it takes entries straight from each commit; when it is behind, it reads them back a page at a time.
 */
final class Forwarder {
    /** The store, as far as a forwarder needs it. Its futures complete on the forwarder's thread. */
    interface Source {
        Future<Page> read(long after, int limit);

        void advance(long id);
    }

    private static final int PAGE = 256;
    private static final int SMALLEST_PAGE = 32;
    private static final int READY_CAPACITY = 1024;
    private static final int MOST_AHEAD = 4096;
    private static final Duration RETRY = Duration.ofSeconds(1);

    private record Batch(int size, long last, Future<Void> acknowledged) {}

    private final Source source;
    private final Function<List<Entry>, Future<Void>> deliver;
    private final Clock clock;
    private final @Nullable TokenBucket pace;
    private final InFlightWindow window = new InFlightWindow();
    private final Deque<Entry> ready = new ArrayDeque<>();
    private final Deque<Batch> batches = new ArrayDeque<>();
    private final Alarm later;
    private Promise<Void> drained = Promise.promise();
    /** The id of the last entry that has been made ready. */
    private long taken;

    private BooleanSupplier blocked = () -> false;
    private long head;
    private int inFlight;
    private boolean wide;
    private boolean oneBatch;
    private boolean reading;
    private boolean readIsStale;
    private boolean pumping;
    private boolean stopped;

    /** @param pace limits what is read back from the store; null for no limit */
    Forwarder(
            Source source,
            long cursor,
            long head,
            Function<List<Entry>, Future<Void>> deliver,
            Clock clock,
            @Nullable TokenBucket pace) {
        this.source = source;
        this.taken = cursor;
        this.head = head;
        this.deliver = deliver;
        this.clock = clock;
        this.pace = pace;
        this.later = new Alarm(clock, this::pump);
    }

    void committed(List<Entry> entries) {
        long last = entries.get(entries.size() - 1).id();
        head = Math.max(head, last);
        if (!reading && entries.get(0).id() == taken + 1 && ready.size() < READY_CAPACITY) {
            ready.addAll(entries);
            taken = last;
        } else if (pace != null) {
            // The limit is on top of the live rate, so that any backlog shrinks.
            pace.credit(entries.size());
        }
        pump();
    }

    /** The store has changed entries that were not sent yet, so those that wait here are read again. */
    void forgetUnsent() {
        taken = ready.isEmpty() ? taken : ready.getFirst().id() - 1;
        ready.clear();
        readIsStale = reading;
        pump();
    }

    /** Completes when the broker has everything that has been committed. */
    Future<Void> drained() {
        drained = drained.future().isComplete() ? Promise.promise() : drained;
        pump();
        return drained.future();
    }

    void stop() {
        stopped = true;
        later.cancel();
    }

    void pump() {
        if (stopped || pumping) {
            return;
        }
        pumping = true;
        try {
            // Two halves of the window are in flight, so that the link does not idle between them.
            while (!stopped && !ready.isEmpty() && hasRoom()) {
                send(Math.min(ready.size(), halfWindow()));
            }
        } finally {
            pumping = false;
        }
        if (taken < head && !reading && ready.size() < PAGE) {
            read();
        } else if (taken >= head && inFlight == 0 && ready.isEmpty()) {
            drained.tryComplete();
        }
    }

    /** For a dialog that {@linkplain Dialog#gathers gathers}: the window stays wide, however long deliveries take. */
    void keepWide() {
        wide = true;
    }

    /** While the broker refuses some entries, and so holds the cursor, many more may be sent behind them. */
    void runAheadWhile(BooleanSupplier refusing) {
        blocked = refusing;
    }

    /** Where messages are scarce and each holds many entries, one batch is in flight and the next takes all that has gathered. */
    void sendFewLargeBatches() {
        keepWide();
        oneBatch = true;
    }

    private boolean hasRoom() {
        if (oneBatch) {
            return inFlight == 0;
        }
        return inFlight <= halfWindow() || (inFlight < MOST_AHEAD && blocked.getAsBoolean());
    }

    private int halfWindow() {
        return (wide ? InFlightWindow.LARGEST : window.size()) / 2;
    }

    private void send(int count) {
        List<Entry> entries = new ArrayList<>(count);
        while (entries.size() < count) {
            entries.add(ready.remove());
        }
        long sentAt = clock.nanos();
        inFlight += count;
        Future<Void> acknowledged = deliver.apply(entries);
        batches.add(new Batch(count, entries.get(count - 1).id(), acknowledged));
        acknowledged.onSuccess(done -> {
            window.acknowledged(count, clock.nanos() - sentAt);
            settle();
            pump();
        });
    }

    /** A batch counts only when all before it do. */
    private void settle() {
        while (!batches.isEmpty() && batches.getFirst().acknowledged().succeeded()) {
            Batch batch = batches.remove();
            inFlight -= batch.size();
            source.advance(batch.last());
        }
    }

    private void read() {
        int limit = (int) Math.min(PAGE, head - taken);
        if (pace != null) {
            Duration wait = pace.timeUntil(Math.min(limit, SMALLEST_PAGE));
            limit = wait.isZero() ? pace.take(limit) : 0;
            if (limit == 0) {
                later.after(wait);
                return;
            }
        }
        reading = true;
        source.read(taken, limit).onComplete(page -> {
            reading = false;
            if (readIsStale) {
                readIsStale = false;
                pump();
            } else if (page.succeeded()) {
                ready.addAll(page.result().entries());
                taken = page.result().through();
                pump();
            } else if (!stopped) {
                later.after(RETRY);
            }
        });
    }
}
