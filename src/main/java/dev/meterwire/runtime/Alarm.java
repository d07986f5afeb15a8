package dev.meterwire.runtime;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;

/** A timer for one task that can be set again and again; only the latest setting counts. */
public final class Alarm {
    private final Clock clock;
    private final Runnable task;
    private @Nullable Disposable timer;

    public Alarm(Clock clock, Runnable task) {
        this.clock = clock;
        this.task = task;
    }

    /** Sets it for a moment on the monotonic clock. */
    public void at(long moment) {
        cancel();
        timer = clock.at(moment, task);
    }

    public void after(Duration delay) {
        at(clock.nanos() + delay.toNanos());
    }

    public void cancel() {
        if (timer != null) {
            timer.dispose();
            timer = null;
        }
    }
}
