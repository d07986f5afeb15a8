package dev.meterwire.runtime;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** Waits that double from a first value up to a ceiling. */
public final class Backoff {
    private final Duration first;
    private final Duration ceiling;
    private Duration next;

    public Backoff(Duration first, Duration ceiling) {
        this.first = first.compareTo(ceiling) < 0 ? first : ceiling;
        this.ceiling = ceiling;
        this.next = this.first;
    }

    public Duration next() {
        Duration wait = next;
        Duration doubled = wait.multipliedBy(2);
        next = doubled.compareTo(ceiling) < 0 ? doubled : ceiling;
        return wait;
    }

    /** The next wait, cut at random by up to a half, so that a fleet does not move in step. */
    public Duration nextJittered() {
        long nanos = next().toNanos();
        return Duration.ofNanos(nanos - ThreadLocalRandom.current().nextLong(nanos / 2 + 1));
    }

    public void reset() {
        next = first;
    }
}
