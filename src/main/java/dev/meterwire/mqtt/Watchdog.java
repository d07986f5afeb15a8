package dev.meterwire.mqtt;

import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * Notices a link that has died silently. The client library pings only when it has nothing to write, so it would never
 * notice while telemetry flows; here only what is heard counts.
 */
final class Watchdog {
    private static final long ACK_MARGIN = Duration.ofSeconds(30).toNanos();

    private final Clock clock;
    private final long keepAlive;
    private final Runnable ping;
    private final Consumer<String> dead;
    private final Alarm check;
    private long heardAt;
    private long wroteAt;
    private long pingedAt;
    private long progressAt;
    private int unacknowledged;

    Watchdog(Clock clock, Duration keepAlive, Runnable ping, Consumer<String> dead) {
        this.clock = clock;
        this.keepAlive = keepAlive.toNanos();
        this.ping = ping;
        this.dead = dead;
        this.check = new Alarm(clock, this::check);
    }

    void start() {
        heardAt = clock.nanos();
        wroteAt = heardAt;
        pingedAt = heardAt;
        check();
    }

    void stop() {
        check.cancel();
    }

    long heardAt() {
        return heardAt;
    }

    void heard() {
        heardAt = clock.nanos();
    }

    void wrote(boolean awaitsAcknowledgement) {
        wroteAt = clock.nanos();
        if (awaitsAcknowledgement && unacknowledged++ == 0) {
            progressAt = wroteAt;
        }
    }

    /** @param inOrder false if an earlier message is still unacknowledged, which is no progress */
    void acknowledged(boolean inOrder) {
        unacknowledged--;
        progressAt = inOrder ? clock.nanos() : progressAt;
    }

    private void check() {
        long now = clock.nanos();
        if (now - heardAt >= keepAlive * 3 / 2) {
            dead.accept("the link went silent");
        } else if (unacknowledged > 0 && now - progressAt > 2 * keepAlive + ACK_MARGIN) {
            dead.accept("it does not acknowledge what we publish");
        } else {
            if (now - Math.min(heardAt, wroteAt) >= keepAlive * 5 / 8 && now - pingedAt >= keepAlive * 5 / 8) {
                pingedAt = now;
                ping.run();
            }
            check.at(now + keepAlive / 8);
        }
    }
}
