package dev.meterwire.runtime;

import io.vertx.core.Context;
import java.time.Duration;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import reactor.core.Disposable;
import reactor.core.scheduler.Scheduler;

/**
 * Time for one thread of work. Intervals use the scheduler's monotonic time, so that a step of the wall clock changes
 * no schedule; the wall clock only stamps events.
 */
public record Clock(Scheduler scheduler, InstantSource wall) {
    /** Real time, with timers that fire on the context's event loop. */
    public static Clock on(Context context) {
        return new Clock(new EventLoopScheduler(context), InstantSource.system());
    }

    /** Monotonic nanoseconds from an arbitrary origin. */
    public long nanos() {
        return scheduler.now(TimeUnit.NANOSECONDS);
    }

    /** Epoch milliseconds. */
    public long millis() {
        return wall.millis();
    }

    public Disposable after(Duration delay, Runnable task) {
        return scheduler.schedule(task, delay.toNanos(), TimeUnit.NANOSECONDS);
    }

    /** Runs the task at a moment given in {@link #nanos()}. */
    public Disposable at(long moment, Runnable task) {
        return scheduler.schedule(task, Math.max(0, moment - nanos()), TimeUnit.NANOSECONDS);
    }
}
