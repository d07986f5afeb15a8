package dev.meterwire.line;

import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Backoff;
import dev.meterwire.runtime.Clock;
import dev.meterwire.safety.Hold;
import dev.meterwire.safety.Holds;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** Writes what is held on one device, writes it again when the device shows something else, and defends it. */
final class HoldEnforcer {
    private static final class Progress {
        final Map<String, Value> values;
        /** A write that cannot take, under external control say, must not be repeated at every poll. */
        final Backoff retries = new Backoff(Duration.ofMillis(500), Duration.ofSeconds(30));
        /** What the hold sets, and what writing that implies. */
        final Set<String> points;

        Hold hold;
        Map<String, Value> expected;
        boolean writing;
        boolean confirmed;
        long retryAt = Long.MIN_VALUE;

        Progress(Hold hold, Set<String> touches) {
            this.hold = hold;
            this.values = hold.values();
            this.expected = values;
            this.points = new HashSet<>(touches);
        }
    }

    private final Device device;
    private final Holds holds;
    private final Clock clock;
    private final Function<Hold, Future<Outcome>> write;
    private final Consumer<Boolean> watchClosely;
    private final Map<Origin, Progress> engaged = new LinkedHashMap<>();
    private Map<String, Value> previous = Map.of();
    private boolean watching;

    HoldEnforcer(
            Device device,
            Holds holds,
            Clock clock,
            Function<Hold, Future<Outcome>> write,
            Consumer<Boolean> watchClosely) {
        this.device = device;
        this.holds = holds;
        this.clock = clock;
        this.write = write;
        this.watchClosely = watchClosely;
    }

    /** Follows the {@link Holds}: what is new is written at once. */
    void holdsChanged() {
        List<Hold> current = holds.on(device.id()).stream()
                .filter(hold -> !hold.values().isEmpty())
                .toList();
        engaged.keySet().retainAll(current.stream().map(Hold::origin).toList());
        for (Hold hold : current) {
            Progress known = engaged.get(hold.origin());
            if (known == null || !known.values.equals(hold.values())) {
                engaged.put(hold.origin(), new Progress(hold, touchesOf(hold)));
            } else if (!known.hold.equals(hold)) {
                known.hold = hold;
                known.retryAt = Long.MIN_VALUE;
            }
        }
        writeWhere(progress -> progress.retryAt == Long.MIN_VALUE);
        boolean closely = !current.isEmpty() || holds.owner(device.id()).isPresent();
        if (closely != watching) {
            watching = closely;
            watchClosely.accept(closely);
        }
    }

    /** Why a command that touches these points would work against a hold or against the device's owner. */
    Optional<String> refusal(Set<String> touches, Command command) {
        Origin origin = command.origin();
        for (Progress progress : engaged.values()) {
            if (!Collections.disjoint(touches, progress.points)
                    || undermines(command.order(), touches, progress.hold)) {
                return Optional.of(progress.hold.refusal());
            }
        }
        Origin owner = holds.owner(device.id()).orElse(null);
        if (owner == null) {
            return origin.kind() == Origin.Kind.MIXER
                    ? Optional.of(origin.display() + " has stopped")
                    : Optional.empty();
        }
        return owner.equals(origin)
                ? Optional.empty()
                : Optional.of(owner.display() + " is running, and owns it; command the mixer, or close the gate");
    }

    void observe(Map<String, Value> reading) {
        Map<String, Value> before = previous;
        previous = reading;
        if (!engaged.isEmpty()) {
            // A value that moves by itself is news, and does not wait for the back-off of one that cannot take.
            writeWhere(progress -> (hasMoved(progress, before, reading) || clock.nanos() >= progress.retryAt)
                    && (!progress.confirmed || differs(progress, reading)));
        }
    }

    /** Its instrument answers in another device's place, where no readings are taken: so it is written again and again. */
    void answersElsewhere() {
        writeWhere(progress -> clock.nanos() >= progress.retryAt);
    }

    void stop() {
        engaged.clear();
    }

    private void writeWhere(Predicate<Progress> needed) {
        for (Progress progress : List.copyOf(engaged.values())) {
            if (!progress.writing
                    && engaged.containsValue(progress)
                    && needed.test(progress)
                    && !opposesAStop(progress)) {
                write(progress);
            }
        }
    }

    /** A hold that opens waits while another one closes. */
    private boolean opposesAStop(Progress progress) {
        Map<String, Value> stop = device.meta().description().stopValues();
        return !progress.hold.contradicted(stop).isEmpty()
                && engaged.values().stream()
                        .anyMatch(other -> other.values.entrySet().containsAll(stop.entrySet()));
    }

    private void write(Progress progress) {
        progress.writing = true;
        write.apply(progress.hold).onSuccess(outcome -> {
            progress.writing = false;
            progress.confirmed = outcome.isSuccess();
            if (outcome.isSuccess()) {
                // As read back: rounded to the instrument's resolution, and with what the write implies.
                progress.expected = new HashMap<>(outcome.values());
                progress.points.addAll(outcome.values().keySet());
            }
            if (outcome.status() == Outcome.Status.ACKNOWLEDGED) {
                // A register that clears itself never shows what was written, and must not be written for ever.
                progress.expected.entrySet().retainAll(previous.entrySet());
            }
            if (outcome.isSuccess() && device.isOnline()) {
                progress.retries.reset();
            }
            progress.retryAt = clock.nanos() + progress.retries.next().toNanos();
            progress.hold.written().accept(outcome);
        });
    }

    /** As an open gate does to a held setpoint. The order's values are known to be valid. */
    private boolean undermines(Order order, Set<String> touches, Hold hold) {
        return order instanceof Order.Write write
                && write.values().entrySet().stream()
                        .filter(sent -> touches.contains(sent.getKey()))
                        .flatMap(sent -> device
                                .meta()
                                .description()
                                .point(sent.getKey())
                                .map(point -> Map.entry(sent.getKey(), point.accept(sent.getValue())))
                                .stream())
                        .anyMatch(wanted -> hold.values().entrySet().stream()
                                .anyMatch(held -> !device.driver().canHoldTogether(held, wanted)));
    }

    private Set<String> touchesOf(Hold hold) {
        try {
            return device.driver().write(hold.values()).touches();
        } catch (Rejection notOnThisVariant) {
            return hold.values().keySet();
        }
    }

    private static boolean hasMoved(Progress progress, Map<String, Value> before, Map<String, Value> now) {
        return progress.expected.keySet().stream()
                .anyMatch(point -> !Objects.equals(now.get(point), before.get(point)));
    }

    private static boolean differs(Progress progress, Map<String, Value> reading) {
        return progress.expected.entrySet().stream()
                .anyMatch(point ->
                        !reading.getOrDefault(point.getKey(), point.getValue()).equals(point.getValue()));
    }
}
