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
    private final Clock clock;
    private final Runnable ping;
    private final Consumer<String> dead;
    private final Alarm check;
    private long heardAt;
    private long wroteAt;
    private long pingedAt;
    private long keepAlive;

    Watchdog(Clock clock, Runnable ping, Consumer<String> dead) {
        this.clock = clock;
        this.ping = ping;
        this.dead = dead;
        this.check = new Alarm(clock, this::check);
    }

    void start(Duration agreedKeepAlive) {
        keepAlive = agreedKeepAlive.toNanos();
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

    void wrote() {
        wroteAt = clock.nanos();
    }

    private void check() {
        long now = clock.nanos();
        if (now - heardAt >= keepAlive * 3 / 2) {
            dead.accept("the link went silent");
        } else {
            if (now - Math.min(heardAt, wroteAt) >= keepAlive * 5 / 8 && now - pingedAt >= keepAlive * 5 / 8) {
                pingedAt = now;
                ping.run();
            }
            check.at(now + keepAlive / 8);
        }
    }
}
