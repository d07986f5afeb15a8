package dev.meterwire.device.rrg12;

import dev.meterwire.device.Channel;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Map;
import java.util.Set;

/** Sets the sensor's zero. With gas flowing that would ruin the calibration, so the vendor's waits are enforced. */
record Zeroing(Rrg12Client controller, boolean force) {
    private static final Duration CLOSED_FOR = Duration.ofMinutes(5);
    private static final Duration POWERED_FOR = Duration.ofMinutes(20);

    Task task() {
        return Task.of(channel -> Writes.insist(() -> controller.read(channel)).compose(now -> {
            check(now, channel.clock().nanos());
            return start(channel);
        }));
    }

    private void check(Registers registers, long now) {
        if (!registers.isClosed()) {
            throw new Rejection(Reason.PRECONDITION, "zeroing needs the gate closed");
        }
        if (!force) {
            requireWait(controller.closedFor(now), CLOSED_FOR, "the gate closed");
            requireWait(controller.poweredFor(now), POWERED_FOR, "the controller powered");
        }
    }

    private static void requireWait(Duration seen, Duration needed, String condition) {
        if (seen.compareTo(needed) < 0) {
            throw new Rejection(
                    Reason.PRECONDITION,
                    "zeroing needs %s for %d min, and the agent has seen that for %d s; wait, or pass force"
                            .formatted(condition, needed.toMinutes(), seen.toSeconds()));
        }
    }

    /** The flag clears itself, perhaps before it can be read back, so here the acknowledgement counts too. */
    private Future<Outcome> start(Channel channel) {
        return channel.ask(controller.writeFlags(Registers.ZERO_BIT, 1, 1)).transform(write -> {
            if (write.failed() && ExchangeException.is(write.cause(), Exchanged.Ending.REFUSED)) {
                return Future.succeededFuture(Writes.refused(write.cause()));
            }
            return Writes.insist(() -> controller.readAndPublish(channel)).map(now -> {
                if (write.failed() && !now.isZeroing()) {
                    return Outcome.unknown(
                            Reason.TIMEOUT, "the controller did not acknowledge, and is not zeroing now");
                }
                Map<String, Value> readBack = controller.reading(now);
                readBack.keySet().retainAll(Set.of(Points.FLOW, Points.ZEROING));
                return Outcome.applied(now.isZeroing() ? "zeroing has started" : "zeroing is done", readBack);
            });
        });
    }
}
