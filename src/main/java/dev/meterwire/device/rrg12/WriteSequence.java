package dev.meterwire.device.rrg12;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Request;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One command's values, written in the order in which no unwanted gas can flow between the steps. */
final class WriteSequence {
    /** Closing twice does no harm, so a close that did not take is sent again. No other write is. */
    private static final int CLOSE_ATTEMPTS = 3;

    private final Rrg12Client controller;
    private final Map<String, Value> values;
    private final @Nullable Gate gate;

    WriteSequence(Rrg12Client controller, Map<String, Value> values) {
        if (values.containsKey(Points.SETPOINT) && values.containsKey(Points.SETPOINT_RATE)) {
            throw new Rejection(Reason.MALFORMED, "give either setpoint or setpoint_rate, not both");
        }
        Value position = values.get(Points.GATE);
        this.controller = controller;
        this.values = values;
        this.gate = position == null ? null : Gate.of(position);
    }

    Task task() {
        Set<String> touches = new HashSet<>(values.keySet());
        if (touches.remove(Points.SETPOINT_RATE)) {
            touches.add(Points.SETPOINT);
        }
        return Task.setting(touches, this::run);
    }

    private Future<Outcome> run(Channel channel) {
        controller.attach(channel);
        Value powerUp = values.get(FlagBit.POWER_UP.keyword());
        if (powerUp != null
                && !FlagBit.POWER_UP.isSetBy(powerUp)
                && channel.format().baud() != Rrg12.POWER_UP_BAUD) {
            throw new Rejection(
                    Reason.PRECONDITION,
                    "the next power cut would leave it at %d baud, out of reach on this line at %d, and with its gate forgotten"
                            .formatted(Rrg12.POWER_UP_BAUD, channel.format().baud()));
        }
        List<WriteOrder.Step> steps = steps(channel);
        if (!needsALook(steps)) {
            return write(channel, steps);
        }
        return Writes.insist(() -> controller.read(channel)).compose(now -> afterLook(channel, now));
    }

    /** The last poll may be minutes old, so whatever depends on the controller's state reads it afresh. */
    private boolean needsALook(List<WriteOrder.Step> steps) {
        if (values.containsKey(Points.CONTROLS) || values.containsKey(Points.SETPOINT_RATE)) {
            return true;
        }
        return gate != Gate.CLOSED
                && (gate != null || steps.size() > 1 || controller.closedGate().isAtRisk());
    }

    /** Writes to a controller that has just been read. A refusal publishes what was seen. */
    Future<Outcome> afterLook(Channel channel, Registers now) {
        try {
            check(now);
            List<WriteOrder.Step> steps = safeOrder(FlowState.of(now), steps(channel));
            if (controller.showsPowerReset()) {
                // The write is about to clear it, and no poll may have shown it yet.
                controller.publishLast(channel);
            }
            return write(channel, steps);
        } catch (Rejection refusal) {
            controller.publishLast(channel);
            return Future.failedFuture(refusal);
        }
    }

    private void check(Registers now) {
        if (gate != null && gate != Gate.CLOSED && now.isOverridden()) {
            throw new Rejection(
                    Reason.EXTERNAL_OVERRIDE,
                    "the gate is under external control; a position stored now would take effect on its release");
        }
        Value controls = values.get(Points.CONTROLS);
        if (controls != null && now.isControlsLocked()) {
            throw new Rejection(Reason.PRECONDITION, "this controller is locked to flow or to pressure control");
        }
        boolean pressure = controls == null ? now.isSet(FlagBit.CONTROLS) : FlagBit.CONTROLS.isSetBy(controls);
        if (values.containsKey(Points.SETPOINT_RATE) && scale().isPressure() != pressure) {
            throw new Rejection(
                    Reason.PRECONDITION,
                    "it controls %s, but full_scale is in %s"
                            .formatted(FlagBit.CONTROLS.choice(pressure).display(), scale().unit()));
        }
    }

    private List<WriteOrder.Step> safeOrder(FlowState start, List<WriteOrder.Step> steps) {
        if (gate == Gate.CLOSED) {
            return steps;
        }
        if (gate == null
                && controller.closedGate().isForgotten()
                && !WriteOrder.after(start, steps).letsThroughAtMost(start)) {
            throw ClosedGateWatch.refusal();
        }
        return WriteOrder.find(start, steps, gate == null ? start.gate() : gate)
                .orElseThrow(
                        () -> new Rejection(
                                Reason.PRECONDITION,
                                "in whatever order these are written, more gas could flow on the way than before or after; close the gate first, or in the same command"));
    }

    /** A close goes before the other writes, and any other position after them. */
    private Future<Outcome> write(Channel channel, List<WriteOrder.Step> steps) {
        List<Supplier<Future<Outcome>>> writes = new ArrayList<>();
        Gate position = gate;
        if (position == Gate.CLOSED) {
            writes.add(() -> close(channel, CLOSE_ATTEMPTS));
        }
        steps.forEach(step -> writes.add(() -> keepingGateClosed(channel, step)));
        if (position != null && position != Gate.CLOSED) {
            writes.add(() -> move(channel, position));
        }
        return Writes.inOrder(writes);
    }

    /** All but the gate. */
    private List<WriteOrder.Step> steps(Channel channel) {
        List<WriteOrder.Step> steps = new ArrayList<>();
        addFlags(steps, channel, FlagBit.CONTROLS, FlagBit.POWER_UP);
        setpoint().ifPresent(percent -> {
            int hundredths = Registers.hundredths(percent);
            steps.add(new WriteOrder.Step(
                    state -> state.withSetpoint(hundredths), () -> writeSetpoint(channel, hundredths)));
        });
        // After the setpoint, which selects the digital input by itself.
        addFlags(steps, channel, FlagBit.INPUT, FlagBit.MODE);
        return steps;
    }

    private void addFlags(List<WriteOrder.Step> steps, Channel channel, FlagBit... flags) {
        for (FlagBit flag : flags) {
            Value choice = values.get(flag.keyword());
            if (choice != null) {
                boolean set = flag.isSetBy(choice);
                steps.add(new WriteOrder.Step(
                        state -> state.with(flag, set),
                        () -> verified(
                                channel,
                                controller.writeFlags(flag.bit, 1, set ? 1 : 0),
                                now -> Writes.compare(Map.of(flag.keyword(), choice), controller.reading(now)))));
            }
        }
    }

    /** The power can fail between the look and the write. Our write has then started gas, and that is undone at once. */
    private Future<Outcome> keepingGateClosed(Channel channel, WriteOrder.Step step) {
        boolean known = controller.closedGate().isForgotten();
        return step.write()
                .get()
                .compose(outcome -> known || !controller.closedGate().isForgotten()
                        ? Future.succeededFuture(outcome)
                        : close(channel, CLOSE_ATTEMPTS)
                                .map(closed -> Outcome.failed(
                                        Reason.NOT_APPLIED,
                                        "the controller lost power meanwhile and forgot its closed gate; "
                                                + closed.message(),
                                        closed.values())));
    }

    private Future<Outcome> close(Channel channel, int attempts) {
        return move(channel, Gate.CLOSED)
                .compose(outcome -> outcome.reason() == Reason.NOT_APPLIED && attempts > 1
                        ? close(channel, attempts - 1)
                        : Future.succeededFuture(outcome));
    }

    private Future<Outcome> move(Channel channel, Gate position) {
        return verified(channel, controller.writeGate(position), now -> {
            Outcome inForce =
                    Writes.compare(Map.of(Points.GATE, Value.of(position.keyword())), controller.reading(now));
            if (!now.storedGate().equals(Optional.of(position))) {
                return Outcome.failed(
                        Reason.NOT_APPLIED, "the controller did not store the gate's position", inForce.values());
            }
            return inForce.isApplied()
                    ? inForce
                    : Outcome.failed(
                            Reason.EXTERNAL_OVERRIDE,
                            "external control holds the gate; it will be " + position.keyword()
                                    + " when that is released",
                            inForce.values());
        });
    }

    private Future<Outcome> writeSetpoint(Channel channel, int hundredths) {
        return verified(
                channel, controller.writeSetpoint(hundredths), now -> judgeSetpoint(controller, hundredths, now));
    }

    /** A setpoint is in force only on the digital input, so that is compared too. */
    static Outcome judgeSetpoint(Rrg12Client controller, int hundredths, Registers now) {
        Map<String, Value> reading = controller.reading(now);
        Map<String, Value> wanted = new LinkedHashMap<>();
        wanted.put(Points.SETPOINT, Value.of(hundredths / 100.0));
        wanted.put(Points.INPUT, FlagBit.INPUT.choice(true));
        Outcome outcome = Writes.compare(wanted, reading);
        Map<String, Value> readBack = new LinkedHashMap<>(outcome.values());
        Optional.ofNullable(reading.get(Points.SETPOINT_RATE))
                .ifPresent(rate -> readBack.put(Points.SETPOINT_RATE, rate));
        String message = "setpoint is " + Value.format(hundredths / 100.0)
                + " %; input is digital, so no analog source is in control";
        return outcome.isApplied() ? Outcome.applied(message, readBack) : outcome.withValues(readBack);
    }

    private Future<Outcome> verified(Channel channel, Request write, Function<Registers, Outcome> judge) {
        return Writes.verified(channel, write, () -> controller.readAndPublish(channel), judge);
    }

    /** In per cent. */
    OptionalDouble setpoint() {
        Value percent = values.get(Points.SETPOINT);
        Value rate = values.get(Points.SETPOINT_RATE);
        if (rate != null) {
            return OptionalDouble.of(scale().toPercent(rate.number().orElseThrow()));
        }
        return percent == null ? OptionalDouble.empty() : percent.number();
    }

    private FullScale scale() {
        return requireNonNull(controller.scale(), "setpoint_rate is declared only with a full scale");
    }
}
