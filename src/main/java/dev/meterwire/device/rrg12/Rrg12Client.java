package dev.meterwire.device.rrg12;

import dev.meterwire.device.Channel;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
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

    private final ModbusUnit unit;
    private final @Nullable FullScale scale;
    private final Request readRegisters;
    private @Nullable Registers last;
    private boolean weWroteFlags;
    private boolean powerReset;
    private int interruptions;
    private long poweredSince;
    private long closedSince;

    Rrg12Client(int address, @Nullable FullScale scale) {
        this.unit = ModbusUnit.rtu(address).withExceptions(EXCEPTIONS);
        this.scale = scale;
        this.readRegisters = unit.readHolding(Registers.FLAGS, 4);
    }

    ModbusUnit unit() {
        return unit;
    }

    @Nullable
    FullScale scale() {
        return scale;
    }

    Future<Registers> read(Channel channel) {
        return channel.ask(readRegisters)
                .map(data -> observe(Registers.of(data), channel.clock().nanos()));
    }

    /** A read outside a poll. It is published too, so that the state shows a change at once. */
    Future<Registers> readAndPublish(Channel channel) {
        return read(channel).map(registers -> {
            channel.publish(reading(registers));
            return registers;
        });
    }

    Map<String, Value> reading(Registers registers) {
        return registers.reading(scale, powerReset);
    }

    Request writeSetpoint(int hundredths) {
        powerReset = false;
        return unit.writeRegister(Registers.SETPOINT, hundredths);
    }

    /** Function 0F changes these flags alone; writing the register would also overwrite the others. */
    Request writeFlags(int firstBit, int count, int bits) {
        powerReset = false;
        weWroteFlags = true;
        return unit.writeCoils(firstBit, count, bits);
    }

    /** For all we know it has just been switched on: it is seen for the first time, or again, or it was reset. */
    void mayHaveLostPower(long now) {
        poweredSince = now;
        closedSince = now;
        interruptions++;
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

    private Registers observe(Registers registers, long now) {
        boolean lostSettings = last != null && !last.hasPowerUpDefaults() && registers.hasPowerUpDefaults();
        if (lostSettings && !weWroteFlags) {
            powerReset = true;
            mayHaveLostPower(now);
        }
        if (last == null || !last.isClosed() || !registers.isClosed()) {
            closedSince = now;
        }
        weWroteFlags = false;
        last = registers;
        return registers;
    }
}
