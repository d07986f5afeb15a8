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
        return Task.setting(touches, channel -> check(channel).compose(passed -> Writes.inOrder(steps(channel))));
    }

    /** The last poll may be minutes old, so whatever depends on the controller's state reads it afresh. */
    private Future<Void> check(Channel channel) {
        boolean letsGasFlow = gate != null && gate != Gate.CLOSED;
        Value controls = values.get(Points.CONTROLS);
        boolean inUnits = values.containsKey(Points.SETPOINT_RATE);
        if (!letsGasFlow && controls == null && !inUnits) {
            return Future.succeededFuture();
        }
        return Writes.insist(() -> controller.read(channel)).map(now -> {
            if (letsGasFlow && now.isOverridden()) {
                throw new Rejection(
                        Reason.EXTERNAL_OVERRIDE,
                        "the gate is under external control; a position stored now would take effect on its release");
            }
            if (controls != null && now.isControlsLocked()) {
                throw new Rejection(Reason.PRECONDITION, "this controller is locked to flow or to pressure control");
            }
            boolean pressure = controls == null ? now.isSet(FlagBit.CONTROLS) : FlagBit.CONTROLS.isSetBy(controls);
            if (inUnits && scale().isPressure() != pressure) {
                throw new Rejection(
                        Reason.PRECONDITION,
                        "it controls %s, but full_scale is in %s"
                                .formatted(FlagBit.CONTROLS.choice(pressure).display(), scale().unit()));
            }
            return null;
        });
    }

    private List<Supplier<Future<Outcome>>> steps(Channel channel) {
        List<Supplier<Future<Outcome>>> steps = new ArrayList<>();
        if (gate == Gate.CLOSED) {
            steps.add(() -> close(channel, CLOSE_ATTEMPTS));
        }
        addSwitches(steps, channel, FlagBit.CONTROLS, FlagBit.POWER_UP);
        setpoint().ifPresent(percent -> steps.add(() -> writeSetpoint(channel, Registers.hundredths(percent))));
        // After the setpoint, which selects the digital input by itself.
        addSwitches(steps, channel, FlagBit.INPUT, FlagBit.MODE);
        Gate last = gate;
        if (last != null && last != Gate.CLOSED) {
            steps.add(() -> move(channel, last));
        }
        return steps;
    }

    private void addSwitches(List<Supplier<Future<Outcome>>> steps, Channel channel, FlagBit... switches) {
        for (FlagBit flag : switches) {
            Value choice = values.get(flag.keyword());
            if (choice != null) {
                steps.add(() -> verified(
                        channel,
                        controller.writeFlags(flag.bit, 1, flag.isSetBy(choice) ? 1 : 0),
                        now -> Writes.compare(Map.of(flag.keyword(), choice), controller.reading(now))));
            }
        }
    }

    private Future<Outcome> close(Channel channel, int attempts) {
        return move(channel, Gate.CLOSED)
                .compose(outcome -> outcome.reason() == Reason.NOT_APPLIED && attempts > 1
                        ? close(channel, attempts - 1)
                        : Future.succeededFuture(outcome));
    }

    private Future<Outcome> move(Channel channel, Gate position) {
        return verified(channel, controller.writeFlags(Registers.GATE_BIT, 2, position.bits), now -> {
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

    private OptionalDouble setpoint() {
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
