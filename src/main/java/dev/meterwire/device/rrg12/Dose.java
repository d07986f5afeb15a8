package dev.meterwire.device.rrg12;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Description;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.FlowUnit;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a volume through, from a closed gate to a closed gate. Where it ends in any other way than by its own close, the
 * line closes the gate: see {@link Task.Attendance}.
 */
final class Dose implements Task.Attendance {
    private static final double SHORTEST_PAUSE = 0.1;
    private static final double LONGEST_PAUSE = 1;
    /** Less than this share of the setpoint, for so many seconds, is no flow. */
    private static final double NO_FLOW = 0.1;

    private static final double NO_FLOW_SECONDS = 5;
    /** It may take this many times as long as it should, and the time for no flow besides. */
    private static final double SLOWEST = 3;
    /** After the close, the flow is followed down to this share of what it was, for no longer than so many seconds. */
    private static final double DIED_AWAY = 0.005;

    private static final double LONGEST_DECAY = 10;

    private final Rrg12Client controller;
    private final DoseProgress progress;
    private final FlowUnit unit;
    private final double volume;
    private final int setpoint;
    /** The user's volume for each of the {@link DoseMeter}'s. */
    private final double volumePerUnit;

    private final Promise<Outcome> ended = Promise.promise();
    private @Nullable Run run;

    Dose(Rrg12Client controller, FullScale scale, double volume, double percent) {
        this.controller = controller;
        this.progress = controller.dose();
        this.unit = scale.flowUnit().orElseThrow();
        this.volume = volume;
        this.setpoint = Registers.hundredths(percent);
        this.volumePerUnit = scale.value().doubleValue() / 10_000 / unit.seconds();
        if (setpoint == 0 || volume == 0) {
            throw new Rejection(Reason.OUT_OF_RANGE, "a dose needs a volume and a setpoint above 0");
        }
    }

    Task task() {
        return new Task(Set.of(Points.SETPOINT, Points.GATE, Points.INPUT), true, this::begin, this);
    }

    @Override
    public String purpose() {
        return "a dose";
    }

    @Override
    public Outcome report(Outcome outcome, @Nullable Outcome close) {
        return close == null ? outcome : run == null ? describe(outcome, close, 0, "") : run.cutShort(outcome, close);
    }

    private Future<Outcome> begin(Channel channel) {
        Map<String, Value> values = Map.of(Points.SETPOINT, Value.of(setpoint / 100.0));
        return Writes.insist(() -> controller.readAndPublish(channel))
                .compose(now -> {
                    check(now, channel.offered());
                    return new WriteSequence(controller, values).afterLook(channel, now);
                })
                .compose(written -> written.isApplied() ? open(channel) : Future.succeededFuture(written));
    }

    private void check(Registers now, Description offered) {
        if (now.isOverridden()) {
            throw new Rejection(Reason.EXTERNAL_OVERRIDE, "the gate is under external control");
        }
        if (!offered.point(Points.GATE).orElseThrow().choices().contains(Gate.REGULATE.keyword())) {
            throw new Rejection(Reason.OUT_OF_RANGE, "a dose needs the gate at regulate, which its limits forbid");
        }
        if (!now.isClosed()) {
            throw new Rejection(Reason.PRECONDITION, "a dose starts from a closed gate; close it first");
        }
        if (!now.isSet(FlagBit.MODE) || now.isSet(FlagBit.CONTROLS) || now.isZeroing()) {
            throw new Rejection(
                    Reason.PRECONDITION, "a dose needs mode regulate and controls flow, and no zeroing in progress");
        }
    }

    private Future<Outcome> open(Channel channel) {
        progress.begin(volume);
        Supplier<Future<Registers>> readBack = () -> {
            // The acknowledgement is the nearest that we know to the moment of opening.
            run = run != null ? run : new Run(channel);
            return controller.read(channel);
        };
        return Writes.verified(channel, controller.writeGate(Gate.REGULATE), readBack, now -> {
                    requireNonNull(run).regulate(now);
                    return Outcome.applied("", Map.of());
                })
                .compose(opened -> opened.isApplied() ? ended.future() : Future.succeededFuture(opened));
    }

    private double inUserUnit(double measured) {
        return new BigDecimal(measured * volumePerUnit)
                .round(new MathContext(6))
                .doubleValue();
    }

    private Outcome describe(Outcome outcome, Outcome close, double delivered, String certainty) {
        progress.update(DoseProgress.State.FAILED, delivered);
        Map<String, Value> values = new LinkedHashMap<>(close.values());
        values.put(Points.VOLUME, Value.of(delivered));
        String message = "the dose ended after %s%s: %s; %s"
                .formatted(
                        certainty,
                        inWords(delivered),
                        outcome.message(),
                        close.isApplied()
                                ? "the gate is closed"
                                : "the gate is not known to be closed (" + close.message() + ")");
        return outcome.status() == Outcome.Status.SUPERSEDED
                ? Outcome.superseded(message).withValues(values)
                : Outcome.failed(Objects.requireNonNullElse(outcome.reason(), Reason.NOT_APPLIED), message, values);
    }

    private String inWords(double delivered) {
        return Value.format(delivered) + " of " + Value.format(volume) + " " + unit.amount();
    }

    /** The dose from the moment at which the gate opens. Its steps are not chained into one future, as in a {@link Ramp}. */
    private final class Run {
        private final Channel channel;
        private final Clock clock;
        private final DoseMeter meter;
        private final double target = volume / volumePerUnit;
        private final int interruptions = controller.interruptions();
        /** In seconds: what an exchange takes on this line just now, the wait for its turn included. */
        private double latency;

        private long flowedAt;
        private boolean blind;
        private boolean closed;

        Run(Channel channel) {
            this.channel = channel;
            this.clock = channel.clock();
            this.meter = new DoseMeter(clock.nanos(), progress.closingLag());
            this.flowedAt = clock.nanos();
        }

        void regulate(Registers registers) {
            long now = clock.nanos();
            take(registers, DoseProgress.State.RUNNING);
            flowedAt = meter.flow() >= NO_FLOW * setpoint ? now : flowedAt;
            Optional<String> fault = faultIn(registers, now);
            if (fault.isPresent()) {
                ended.tryComplete(Outcome.failed(
                        registers.isOverridden() ? Reason.EXTERNAL_OVERRIDE : Reason.NOT_APPLIED,
                        fault.get(),
                        Map.of()));
                return;
            }
            // While the flow rises, the setpoint says better what is about to pass.
            double expected = meter.secondsOpen(now) < LONGEST_PAUSE
                    ? Math.max(setpoint, meter.flow())
                    : Math.max(1, meter.flow());
            double left = meter.secondsLeft(target, expected, now) - latency;
            double pause =
                    meter.isRising(now) ? SHORTEST_PAUSE : Math.max(SHORTEST_PAUSE, Math.min(LONGEST_PAUSE, left / 10));
            if (left < pause + 2 * latency) {
                rest(left).compose(due -> close()).onFailure(ended::tryFail);
            } else {
                readAfter(pause).onSuccess(this::regulate);
            }
        }

        Outcome cutShort(Outcome outcome, Outcome close) {
            double delivered = inUserUnit(blind || closed ? meter.volume() : meter.volumeIfClosed(clock.nanos()));
            Outcome described = describe(outcome, close, delivered, blind ? "at least " : "about ");
            if (close.isApplied()) {
                controller.publishLast(channel);
            }
            return described;
        }

        private Optional<String> faultIn(Registers now, long at) {
            FlowState asked = new FlowState(Gate.REGULATE, true, true, false, setpoint);
            if (now.isOverridden()) {
                return Optional.of("external control took the gate");
            } else if (controller.interruptions() != interruptions
                    || !FlowState.of(now).equals(asked)) {
                return Optional.of("the controller lost power, or something else changed its settings");
            } else if (now.isShortOfGas()) {
                return Optional.of("the controller is short of gas");
            } else if (blind) {
                return Optional.of("the flow is not measured");
            } else if ((at - flowedAt) / 1e9 > NO_FLOW_SECONDS) {
                return Optional.of("no gas flows");
            }
            return meter.secondsOpen(at) > SLOWEST * target / setpoint + NO_FLOW_SECONDS
                    ? Optional.of("it is taking far too long")
                    : Optional.empty();
        }

        private Future<Outcome> close() {
            Supplier<Future<Registers>> readBack = () -> {
                if (!closed) {
                    meter.sample(meter.flow(), clock.nanos());
                }
                closed = true;
                return controller.read(channel);
            };
            return Writes.verified(channel, controller.writeGate(Gate.CLOSED), readBack, now -> {
                        if (!now.isClosed()) {
                            closed = false;
                            return Outcome.failed(Reason.NOT_APPLIED, "the gate did not close in time", Map.of());
                        }
                        dieAway(now, meter.flow(), meter.volume(), clock.nanos());
                        return Outcome.applied("", Map.of());
                    })
                    .onSuccess(outcome -> {
                        if (!outcome.isApplied()) {
                            ended.tryComplete(outcome);
                        }
                    });
        }

        /** Follows the flow down after the close, since that gas is delivered too. */
        private void dieAway(Registers registers, double flowAtClose, double volumeAtClose, long closedAt) {
            double seconds = (clock.nanos() - closedAt) / 1e9;
            int flow = registers.flow().orElse(0);
            boolean gone = flow <= DIED_AWAY * flowAtClose;
            boolean over = gone || (flow >= meter.flow() && seconds > LONGEST_PAUSE) || seconds > LONGEST_DECAY;
            if (!registers.isClosed()) {
                ended.tryComplete(Outcome.failed(Reason.NOT_APPLIED, "the gate did not stay closed", Map.of()));
                return;
            }
            take(registers, over ? DoseProgress.State.DONE : DoseProgress.State.RUNNING);
            if (!over) {
                readAfter(SHORTEST_PAUSE).onSuccess(next -> dieAway(next, flowAtClose, volumeAtClose, closedAt));
                return;
            }
            if (gone && flowAtClose > 0 && !blind) {
                progress.learnClosingLag((meter.volume() - volumeAtClose) / flowAtClose);
            }
            double delivered = inUserUnit(meter.volume());
            Map<String, Value> values = new LinkedHashMap<>();
            values.put(Points.VOLUME, Value.of(delivered));
            values.put(Points.GATE, Value.of(Gate.CLOSED.keyword()));
            ended.tryComplete(Outcome.applied("delivered " + inWords(delivered) + "; the gate is closed", values));
        }

        private void take(Registers registers, DoseProgress.State state) {
            blind = registers.flow().isEmpty();
            registers.flow().ifPresent(flow -> meter.sample(flow, clock.nanos()));
            progress.update(state, inUserUnit(meter.volume()));
            controller.publishLast(channel);
        }

        private Future<Registers> readAfter(double seconds) {
            return rest(seconds).compose(rested -> {
                long askedAt = clock.nanos();
                return Writes.insist(() -> controller.read(channel)).andThen(read -> {
                    double took = (clock.nanos() - askedAt) / 1e9;
                    // One repeated read must not make the close early.
                    latency = latency == 0 ? took : latency + (Math.min(took, 2 * latency) - latency) / 4;
                    if (read.failed()) {
                        blind = true;
                        ended.tryComplete(Outcome.failed(
                                Reason.TIMEOUT, "its readings were lost: " + Words.cause(read.cause()), Map.of()));
                    }
                });
            });
        }

        private Future<Void> rest(double seconds) {
            return channel.pause(Duration.ofNanos((long) (Math.max(0, seconds) * 1e9)));
        }
    }
}
