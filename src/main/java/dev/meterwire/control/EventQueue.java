package dev.meterwire.control;

import dev.meterwire.event.Event;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Events on their way to a reader that may be slow. It never waits and never skips: when it is full, it ends. */
final class EventQueue {
    static final int CAPACITY = 1024;

    private final Deque<Event> events = new ArrayDeque<>();
    private @Nullable String ending;

    /** False if it has ended. */
    synchronized boolean put(Event event) {
        if (events.size() == CAPACITY) {
            end("the output was not taken as fast as the device gives it");
        }
        if (ending == null) {
            events.add(event);
            notifyAll();
        }
        return ending == null;
    }

    /** The first cause stands. What it holds can still be taken. */
    synchronized void end(String cause) {
        ending = ending == null ? cause : ending;
        notifyAll();
    }

    /**
     * The next event; empty if none comes in that time.
     *
     * @throws IOException with the cause, once it has ended and is empty
     */
    synchronized Optional<Event> take(Duration patience) throws IOException, InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        while (events.isEmpty() && ending == null && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
        if (events.isEmpty() && ending != null) {
            throw new IOException(ending);
        }
        return Optional.ofNullable(events.poll());
    }
}
