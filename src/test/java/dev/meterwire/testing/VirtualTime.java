package dev.meterwire.testing;

import dev.meterwire.runtime.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import reactor.test.scheduler.VirtualTimeScheduler;

/** Reactor's virtual time as a {@link Clock}, with a wall clock that can be stepped apart from it. */
public final class VirtualTime implements InstantSource {
    private final VirtualTimeScheduler scheduler = VirtualTimeScheduler.create();
    private final Clock clock = new Clock(scheduler, this);
    private Instant start = Instant.parse("2026-12-20T12:30:00Z");

    public Clock clock() {
        return clock;
    }

    public void advance(Duration duration) {
        scheduler.advanceTimeBy(duration);
    }

    public void advanceMillis(long millis) {
        advance(Duration.ofMillis(millis));
    }

    public void stepWallClock(Duration step) {
        start = start.plus(step);
    }

    @Override
    public Instant instant() {
        return start.plusNanos(clock.nanos());
    }
}
