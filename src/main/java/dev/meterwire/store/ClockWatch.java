package dev.meterwire.store;

import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.WallClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Notices steps of the wall clock by comparing it with the monotonic one, and logs them. */
final class ClockWatch {
    private static final Logger LOG = LoggerFactory.getLogger(ClockWatch.class);

    /** A smaller change between two checks is a clock being tuned. */
    private static final long SMALLEST_STEP_MILLIS = 2000;

    /** The two clocks cannot be compared if the thread was held up for longer between reading them. */
    private static final long LONGEST_CHECK_MILLIS = 100;

    /** For this long after a step, an event that was dated before it can still be on its way. */
    private static final long IN_TRANSIT_MILLIS = 2000;

    private final Clock clock;
    private final LongSupplier uptime;
    private final Consumer<ClockStep> steps;
    private long offset;
    private long uptimeOffset;
    private @Nullable ClockStep latest;

    /** @param uptime milliseconds that, unlike the monotonic clock, go on while the machine is suspended */
    ClockWatch(Clock clock, LongSupplier uptime, Consumer<ClockStep> steps) {
        this.clock = clock;
        this.uptime = uptime;
        this.steps = steps;
        this.uptimeOffset = uptime.getAsLong() - monotonic();
        this.offset = clock.millis() - monotonic();
        if (!WallClock.isSet(clock.millis())) {
            LOG.warn(
                    "clock: it is not set, and says {}; when it is, readings that no broker has been sent will be dated anew",
                    clock.wall().instant());
        }
    }

    /** Linux's time since the boot. Elsewhere it is the monotonic clock, and a suspension is taken for a step. */
    static long systemUptime() {
        try {
            String seconds = Files.readAllLines(Path.of("/proc/uptime")).get(0).split(" ", -1)[0];
            return (long) (Double.parseDouble(seconds) * 1000);
        } catch (IOException | NumberFormatException | IndexOutOfBoundsException notLinux) {
            return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
        }
    }

    /** Reports a step if there has been one since the last call. */
    void check() {
        long began = monotonic();
        long now = clock.millis();
        if (monotonic() - began > LONGEST_CHECK_MILLIS) {
            return;
        }
        long change = now - began - offset;
        offset += change;
        if (Math.abs(change) >= SMALLEST_STEP_MILLIS) {
            long suspended = uptime.getAsLong() - monotonic() - uptimeOffset;
            uptimeOffset += suspended;
            long size = suspended < SMALLEST_STEP_MILLIS ? change : change - suspended;
            if (Math.abs(size) >= SMALLEST_STEP_MILLIS) {
                report(new ClockStep(now - size, now));
            }
        }
    }

    /** Checks the clock, and returns the right date for an event that has just happened and bears this one. */
    long date(long ts) {
        check();
        if (latest != null && clock.millis() - latest.after() > IN_TRANSIT_MILLIS) {
            latest = null;
        }
        if (latest == null) {
            return ts;
        }
        long now = clock.millis();
        return Math.abs(latest.redate(ts) - now) < Math.abs(ts - now) ? latest.redate(ts) : ts;
    }

    private void report(ClockStep step) {
        latest = step;
        LOG.warn(
                "clock: it stepped from {} to {}{}; {}",
                Instant.ofEpochMilli(step.before()),
                Instant.ofEpochMilli(step.after()),
                WallClock.isSet(step.after()) ? "" : ", and is not set",
                step.corrects()
                        ? "readings that no broker has been sent are dated anew"
                        : "earlier readings keep their dates");
        steps.accept(step);
    }

    private long monotonic() {
        return TimeUnit.NANOSECONDS.toMillis(clock.nanos());
    }
}
