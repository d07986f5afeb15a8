package dev.meterwire.device.rrg12;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Chore;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One RRG-12: its requests, and what the agent has seen of it over time. Every read goes through here. */
final class Rrg12Client {
    private static final Map<Integer, String> EXCEPTIONS = Map.of(
            1, "function not supported",
            2, "no such register or flag",
            3, "value not allowed",
            4, "wrong number of registers or flags");

    private static final Duration FOLLOWING_PACE = Duration.ofMillis(200);
    private static final Duration FOLLOWING_TIME = Duration.ofSeconds(5);

    private final Chore following = this::follow;
    private final ModbusUnit unit;
    private final @Nullable FullScale scale;
    private final Request readRegisters;
    private final ClosedGateWatch closedGate = new ClosedGateWatch();
    private final DoseProgress dose = new DoseProgress();
    private final @Nullable Totalizer totalizer;
    private @Nullable Registers last;
    private boolean attached;
    private boolean weWrote;
    private boolean weWroteFlags;
    private boolean powerReset;
    private int interruptions;
    private long followUntil;
    private long poweredSince;
    private long closedSince;

    Rrg12Client(int address, Options options) {
        this.unit = ModbusUnit.rtu(address).withExceptions(EXCEPTIONS);
        this.scale = options.scale();
        this.totalizer = options.totalize()
                ? new Totalizer(requireNonNull(scale), options.flowUnit().orElseThrow())
                : null;
        this.readRegisters = unit.readHolding(Registers.FLAGS, 4);
    }

    ModbusUnit unit() {
        return unit;
    }

    @Nullable
    FullScale scale() {
        return scale;
    }

    ClosedGateWatch closedGate() {
        return closedGate;
    }

    DoseProgress dose() {
        return dose;
    }

    /** A site that neither totalizes nor doses has no use for the points of a dose. */
    boolean showsDoses() {
        return totalizer != null || dose.state() != DoseProgress.State.IDLE;
    }

    /** Takes up what an earlier run of the agent has noted. Only the first call counts. */
    void attach(Channel channel) {
        if (!attached) {
            attached = true;
            closedGate.attach(channel.notes());
            powerReset = closedGate.isForgotten();
            if (totalizer != null) {
                totalizer.attach(channel);
            }
        }
    }

    Future<Registers> read(Channel channel) {
        attach(channel);
        return channel.ask(readRegisters)
                .map(data -> {
                    followAfterWrite(channel);
                    return observe(Registers.of(data), channel.clock());
                })
                .onFailure(failure -> missed());
    }

    /** A read outside a poll. It is published too, so that the state shows a change at once. */
    Future<Registers> readAndPublish(Channel channel) {
        return read(channel).map(registers -> {
            channel.publish(reading(registers));
            return registers;
        });
    }

    Map<String, Value> reading(Registers registers) {
        Map<String, Value> values = registers.reading(scale, powerReset);
        if (totalizer != null) {
            totalizer.addTo(values);
        }
        if (showsDoses()) {
            dose.addTo(values);
        }
        return values;
    }

    /** Publishes the read that has just ended. */
    void publishLast(Channel channel) {
        channel.publish(reading(requireNonNull(last)));
    }

    Future<Outcome> resetTotal(Channel channel) {
        Totalizer counter = requireNonNull(totalizer);
        return Writes.insist(() -> readAndPublish(channel)).compose(now -> {
            if (!counter.isKept()) {
                throw new Rejection(Reason.PRECONDITION, "the total is kept by the agent, and none is running");
            }
            String was = "total was "
                    + requireNonNull(reading(now).get(Points.TOTAL)).display() + ", and is 0";
            Future<Void> stored = counter.reset(channel.clock());
            publishLast(channel);
            Map<String, Value> zero = Map.of(Points.TOTAL, Value.of(0));
            return stored.map(Outcome.applied(was, zero))
                    .otherwise(failure -> Outcome.failed(
                            Reason.NOT_APPLIED,
                            was + " until a restart, since that could not be stored: " + Words.cause(failure),
                            zero));
        });
    }

    Request writeGate(Gate position) {
        closedGate.writing(position);
        return writeFlags(Registers.GATE_BIT, 2, position.bits);
    }

    Request writeSetpoint(int hundredths) {
        weWrote = true;
        powerReset = false;
        return unit.writeRegister(Registers.SETPOINT, hundredths);
    }

    /** Function 0F changes these flags alone; writing the register would also overwrite the others. */
    Request writeFlags(int firstBit, int count, int bits) {
        powerReset = false;
        weWrote = true;
        weWroteFlags = true;
        return unit.writeCoils(firstBit, count, bits);
    }

    /** For all we know it has just been switched on: it is seen for the first time, or again, or it was reset. */
    void mayHaveLostPower(long now) {
        poweredSince = now;
        closedSince = now;
        interruptions++;
        missed();
    }

    /** Until the next write. */
    boolean showsPowerReset() {
        return powerReset;
    }

    /** Rises whenever it may have lost power. */
    int interruptions() {
        return interruptions;
    }

    Duration poweredFor(long now) {
        return Duration.ofNanos(now - poweredSince);
    }

    Duration closedFor(long now) {
        return Duration.ofNanos(now - closedSince);
    }

    /** The flow takes seconds to follow a write, and a slow poll would miss most of that. */
    private void followAfterWrite(Channel channel) {
        if (weWrote && totalizer != null && channel.pollInterval().compareTo(FOLLOWING_PACE.multipliedBy(2)) > 0) {
            followUntil = channel.clock().nanos() + FOLLOWING_TIME.toNanos();
            channel.wake(following);
        }
    }

    private Future<Duration> follow(Channel channel) {
        return read(channel)
                .map(now -> channel.clock().nanos() < followUntil ? FOLLOWING_PACE : Chore.DONE)
                .otherwise(Chore.DONE);
    }

    private void missed() {
        if (totalizer != null) {
            totalizer.missed();
        }
    }

    private Registers observe(Registers registers, Clock clock) {
        long now = clock.nanos();
        boolean forgotGate = closedGate.observe(registers, weWrote);
        boolean lostSettings = last != null && !last.hasPowerUpDefaults() && registers.hasPowerUpDefaults();
        if (forgotGate || (lostSettings && !weWroteFlags)) {
            powerReset = true;
            mayHaveLostPower(now);
        }
        if (last == null || !last.isClosed() || !registers.isClosed()) {
            closedSince = now;
        }
        if (totalizer != null) {
            totalizer.observe(registers, weWrote, clock);
        }
        weWrote = false;
        weWroteFlags = false;
        last = registers;
        return registers;
    }
}
