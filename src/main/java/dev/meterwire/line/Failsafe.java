package dev.meterwire.line;

import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Backoff;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sets a device's safe values once nobody has been able to command it for a time, and holds them until someone can. */
final class Failsafe {
    private static final Logger LOG = LoggerFactory.getLogger(Failsafe.class);
    private static final Origin ORIGIN = Origin.of(Origin.Kind.FAILSAFE, "");

    private final String device;
    private final FailsafeRule rule;
    private final Clock clock;
    private final Function<Command, Future<Outcome>> execute;
    private final Consumer<Boolean> watchClosely;
    private final Alarm countdown;
    /** A write that cannot take, under external control say, must not be repeated at every poll. */
    private final Backoff retries = new Backoff(Duration.ofMillis(500), Duration.ofSeconds(30));

    private Map<String, Value> held;
    private Map<String, Value> previous = Map.of();
    private boolean engaged;
    private boolean writing;
    private boolean confirmed;
    private long retryAt;

    Failsafe(
            String device,
            FailsafeRule rule,
            Clock clock,
            Function<Command, Future<Outcome>> execute,
            Consumer<Boolean> watchClosely) {
        this.watchClosely = watchClosely;
        this.device = device;
        this.rule = rule;
        this.clock = clock;
        this.execute = execute;
        this.countdown = new Alarm(clock, this::engage);
        this.held = rule.values();
    }

    void unsupervised(long since) {
        countdown.at(since + rule.after().toNanos());
    }

    /** The values stay as they are: nothing reopens by itself. */
    void supervised() {
        countdown.cancel();
        if (engaged) {
            LOG.info("device {}: a broker can command again; the failsafe lets go, and changes nothing", device);
            watchClosely.accept(false);
        }
        engaged = false;
    }

    /** Whether a command for these points would work against it. */
    boolean holds(Set<String> points) {
        return engaged && !Collections.disjoint(points, held.keySet());
    }

    void observe(Map<String, Value> reading) {
        // A value that moves by itself is news, and does not wait for the back-off of one that cannot take.
        boolean moved = engaged
                && held.keySet().stream().anyMatch(point -> !Objects.equals(reading.get(point), previous.get(point)));
        previous = reading;
        if (engaged && !writing && (moved || clock.nanos() >= retryAt) && (!confirmed || differs(reading))) {
            apply();
        }
    }

    void stop(boolean shutdown) {
        countdown.cancel();
        engaged = false;
        if (shutdown && rule.onShutdown()) {
            apply();
        }
    }

    private void engage() {
        LOG.warn(
                "device {}: no broker could command for {}; applying the failsafe",
                device,
                Words.duration(rule.after()));
        engaged = true;
        confirmed = false;
        retries.reset();
        apply();
        watchClosely.accept(true);
    }

    private boolean differs(Map<String, Value> reading) {
        return held.entrySet().stream()
                .anyMatch(point ->
                        !reading.getOrDefault(point.getKey(), point.getValue()).equals(point.getValue()));
    }

    private void apply() {
        writing = true;
        execute.apply(Command.of(device, new Order.Write(rule.values()), ORIGIN).withId("failsafe"))
                .onSuccess(outcome -> {
                    writing = false;
                    confirmed = outcome.isApplied();
                    if (confirmed) {
                        // As read back: rounded to the instrument's resolution, and with what the write implies.
                        held = outcome.values();
                        retries.reset();
                    }
                    retryAt = clock.nanos() + retries.next().toNanos();
                });
    }
}
