package dev.meterwire.safety;

import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Notes;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * Adds up the time for which one device has been without supervision, across reconnects and restarts, and says when
 * that reaches its limit. Only time in which the agent ran counts.
 */
public final class FailsafeTimer {
    /** Supervision resets the sum only once it has lasted this long, so that a flapping link postpones nothing. */
    private static final long STEADY = Duration.ofSeconds(5).toNanos();

    private static final long SHORTEST_SAVE_INTERVAL = Duration.ofMillis(250).toNanos();

    private final String device;
    private final Clock clock;
    private final Notes notes;
    private final Consumer<Boolean> expired;
    private final Alarm timer;
    private final long startedAt;
    private long limit;
    /** Without the outage that is going on. */
    private long sum;
    /** When supervision last began or ended. */
    private long since;

    private long savedMillis;
    private boolean supervised;
    private boolean fired;

    /** @param expired is told when the limit is reached, and when supervision is back after that */
    public FailsafeTimer(String device, Duration limit, Clock clock, Notes notes, Consumer<Boolean> expired) {
        this.device = device;
        this.clock = clock;
        this.notes = notes.under("unsupervised/");
        this.expired = expired;
        this.limit = limit.toNanos();
        this.timer = new Alarm(clock, this::update);
        this.startedAt = clock.nanos();
        this.since = startedAt;
        this.savedMillis = this.notes.get(device).map(Long::parseLong).orElse(0L);
        this.sum = Duration.ofMillis(savedMillis).toNanos();
        timer.at(startedAt);
    }

    public void limit(Duration newLimit) {
        limit = newLimit.toNanos();
        update();
    }

    public boolean hasExpired() {
        return fired;
    }

    /** Someone can command the device from now on. */
    public void supervised() {
        if (!supervised) {
            sum += clock.nanos() - since;
            since = clock.nanos();
            supervised = true;
            update();
        }
    }

    /** @param lostAt on the monotonic clock; a link that died silently is noticed later than that */
    public void unsupervised(long lostAt) {
        if (supervised) {
            sum = lostAt - since >= STEADY ? 0 : sum;
            since = Math.max(since, lostAt);
            supervised = false;
            update();
        }
    }

    /** Supervision for one moment, which starts the count again. */
    public void heartbeat() {
        sum = 0;
        since = supervised ? since : clock.nanos();
        update();
    }

    /** @param forGood true if the failsafe is no longer configured */
    public void stop(boolean forGood) {
        timer.cancel();
        save(forGood ? 0 : total(clock.nanos()));
    }

    private long total(long now) {
        if (supervised) {
            return now - since >= STEADY ? 0 : sum;
        }
        return sum + now - since;
    }

    private void update() {
        long now = clock.nanos();
        long total = total(now);
        save(total);
        boolean due = !supervised && total >= limit;
        if (!supervised && !due) {
            // A kill loses at most a tenth of this run.
            long interval = Math.max(SHORTEST_SAVE_INTERVAL, Math.min(now - startedAt, limit) / 10);
            timer.at(now + Math.min(interval, limit - total));
        } else if (supervised && total > 0) {
            timer.at(since + STEADY);
        } else {
            timer.cancel();
        }
        if (due != fired) {
            fired = due;
            expired.accept(due);
        }
    }

    private void save(long total) {
        long millis = Duration.ofNanos(Math.min(total, limit)).toMillis();
        if (millis != savedMillis) {
            savedMillis = millis;
            notes.putSoon(device, Long.toString(millis));
        }
    }
}
