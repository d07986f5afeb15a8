package dev.meterwire.device.rrg12;

import dev.meterwire.device.Channel;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Value;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Moves the setpoint at a steady rate. Each step reads before it writes, so that a ramp never restores a flow that a
 * power cut, or another master, has stopped.
 */
final class Ramp {
    private static final Duration STEP = Duration.ofMillis(100);

    /** After a stall the ramp goes on from where it was, and does not jump to where it would have been. */
    private static final Duration LONGEST_STEP = Duration.ofSeconds(1);

    private final Rrg12Client controller;
    private final int target;
    private final double hundredthsPerNano;
    private final Promise<Outcome> ended = Promise.promise();
    private double position;
    private long movedAt;
    private int interruptions;
    private int confirmed;
    private int sent;
    private boolean wasDigital;

    Ramp(Rrg12Client controller, double to, double percentPerSecond) {
        this.controller = controller;
        this.target = Registers.hundredths(to);
        this.hundredthsPerNano = percentPerSecond * 100 / 1e9;
    }

    Task task() {
        return new Task(Set.of(Points.SETPOINT), true, channel -> {
            Writes.insist(() -> controller.readAndPublish(channel))
                    .map(now -> begin(channel, now))
                    .onFailure(ended::fail);
            return ended.future();
        });
    }

    private Registers begin(Channel channel, Registers now) {
        if (controller.closedGate().isForgotten()) {
            throw ClosedGateWatch.refusal();
        }
        // On the analog input the setpoint register is not what it follows.
        int start = now.isSet(FlagBit.INPUT) ? now.setpoint() : now.flow().orElse(0);
        Point allowed = channel.offered().point(Points.SETPOINT).orElseThrow();
        position = Math.max(Registers.hundredths(allowed.min()), Math.min(Registers.hundredths(allowed.max()), start));
        movedAt = channel.clock().nanos();
        interruptions = controller.interruptions();
        confirmed = now.setpoint();
        sent = confirmed;
        wasDigital = now.isSet(FlagBit.INPUT);
        scheduleStep(channel);
        return now;
    }

    /** Steps are not chained into one future, which a ramp of hours would make very long. */
    private void scheduleStep(Channel channel) {
        channel.pause(STEP)
                .compose(rested -> Writes.insist(() -> controller.readAndPublish(channel)))
                .compose(now -> step(channel, now))
                .onFailure(ended::fail)
                .onSuccess(outcome -> outcome.ifPresentOrElse(ended::complete, () -> scheduleStep(channel)));
    }

    private Future<Optional<Outcome>> step(Channel channel, Registers now) {
        // Once the input has been digital, a return to analog is someone's decision, and the next write would undo it.
        boolean asWeLeftIt =
                now.isSet(FlagBit.INPUT) ? now.setpoint() == sent || now.setpoint() == confirmed : !wasDigital;
        if (controller.interruptions() != interruptions || !asWeLeftIt) {
            String message =
                    "the ramp stopped: the controller lost power, or something else changed its setpoint or input";
            Map<String, Value> readBack = Map.of(Points.SETPOINT, Value.of(now.setpoint() / 100.0));
            return Future.succeededFuture(Optional.of(Outcome.failed(Reason.NOT_APPLIED, message, readBack)));
        }
        wasDigital |= now.isSet(FlagBit.INPUT);
        confirmed = now.setpoint();
        sent = advance(channel.clock().nanos());
        if (sent == target) {
            return Writes.verified(
                            channel,
                            controller.writeSetpoint(target),
                            () -> controller.readAndPublish(channel),
                            arrived -> WriteSequence.judgeSetpoint(controller, target, arrived))
                    .map(Optional::of);
        }
        if (sent == confirmed) {
            return Future.succeededFuture(Optional.empty());
        }
        return channel.ask(controller.writeSetpoint(sent)).transform(write -> {
            wasDigital |= write.succeeded();
            if (write.succeeded() || Writes.isUnanswered(write.cause())) {
                return Future.succeededFuture(Optional.empty());
            }
            return ExchangeException.is(write.cause(), Exchanged.Ending.REFUSED)
                    ? Future.succeededFuture(Optional.of(Writes.refused(write.cause())))
                    : Future.failedFuture(write.cause());
        });
    }

    private int advance(long now) {
        double distance = Math.min(now - movedAt, LONGEST_STEP.toNanos()) * hundredthsPerNano;
        movedAt = now;
        position = position < target ? Math.min(target, position + distance) : Math.max(target, position - distance);
        return (int) Math.round(position);
    }
}
