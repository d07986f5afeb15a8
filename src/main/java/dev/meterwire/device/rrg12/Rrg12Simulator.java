package dev.meterwire.device.rrg12;

import dev.meterwire.device.Drift;
import dev.meterwire.device.ModbusSimulator;
import dev.meterwire.device.ModbusSimulator.Refused;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An RRG-12 whose flow follows its setpoint with a lag. */
public final class Rrg12Simulator extends ModbusSimulator {
    private static final int WRONG_COUNT = 4;
    private static final double LAG_MILLIS = 600;
    private static final int FULL_FLOW = 13_000;
    private static final Duration ZEROING = Duration.ofSeconds(2);
    private static final Duration SHORTAGE_DELAY = Duration.ofSeconds(20);

    private final InstantSource time;
    private final int serialNumber;
    private int address;
    private int flags = Registers.POWER_UP_FLAGS;
    private int setpoint;
    private int baudCode = 2;
    private Gate external = Gate.REGULATE;
    private double flow;
    private double passed;
    private long flowAt;
    private long zeroingUntil;
    private @Nullable Instant supplyLostAt;

    public Rrg12Simulator(int address, InstantSource time) {
        this(address, 4700 + address, time);
    }

    public Rrg12Simulator(int address, int serialNumber, InstantSource time) {
        this.address = address;
        this.serialNumber = serialNumber;
        this.time = time;
        this.flowAt = time.millis();
    }

    /** Switches it off and on again. */
    public synchronized void powerCycle() {
        settle();
        flow = 0;
        if (!Bytes.bit(flags, FlagBit.POWER_UP.bit)) {
            flags = Registers.POWER_UP_FLAGS;
            setpoint = 0;
            baudCode = 2;
        }
    }

    /** Drives the gate from the connector: {@code open}, {@code closed}, or {@code regulate} to let go. */
    public synchronized void override(String position) {
        settle();
        external = Gate.of(Value.of(position));
    }

    public synchronized void supplyGas(boolean present) {
        settle();
        supplyLostAt = present ? null : time.instant();
    }

    /** All the gas that has really passed, in seconds at full scale. */
    public synchronized double passed() {
        settle();
        return passed;
    }

    /** The first flags, as stored. */
    public synchronized int flags() {
        return flags;
    }

    /** In per cent. */
    public synchronized double setpoint() {
        return setpoint / 100.0;
    }

    @Override
    protected boolean hears(int asked) {
        return asked == address;
    }

    @Override
    protected Optional<byte[]> serve(int function, byte[] data) {
        settle();
        return Optional.of(
                switch (function) {
                    case 0x03 -> read(data, 0, registers());
                    case 0x06 -> writeRegister(data);
                    case 0x0F -> writeFlags(data);
                    default -> throw new Refused(ILLEGAL_FUNCTION);
                });
    }

    private byte[] registers() {
        int first = flags | (time.millis() < zeroingUntil ? 1 << Registers.ZERO_BIT : 0);
        boolean starved =
                supplyLostAt != null && demand() > 0 && !time.instant().isBefore(supplyLostAt.plus(SHORTAGE_DELAY));
        int second = (starved ? 1 : 0)
                | (gate() == Gate.REGULATE ? 0 : 1 << 1)
                | (Bytes.bit(flags, FlagBit.CONTROLS.bit) ? 1 << 2 : 0)
                | external.bits << 5;
        int measured = (int) Math.round(flow * Drift.around(1, 0.001, Duration.ofSeconds(7), time));
        return Bytes.words(address, serialNumber, first, second, setpoint, measured, baudCode);
    }

    private byte[] writeRegister(byte[] data) {
        int value = Bytes.word(data, 1);
        switch (Bytes.word(data, 0)) {
            case Registers.ADDRESS -> address = value & 0xFF;
            case Registers.FLAGS -> store(value);
            case Registers.SETPOINT -> {
                setpoint = value;
                flags |= 1 << FlagBit.INPUT.bit;
            }
            case Registers.BAUD -> baudCode = value;
            default -> throw new Refused(ILLEGAL_ADDRESS);
        }
        return data;
    }

    private byte[] writeFlags(byte[] data) {
        int start = Bytes.word(data, 0);
        int count = Bytes.word(data, 1);
        if (start + count >= 8 || data.length != 6) {
            throw new Refused(WRONG_COUNT);
        }
        int mask = ((1 << count) - 1) << start;
        store((flags & ~mask) | ((data[5] << start) & mask));
        return Arrays.copyOf(data, 4);
    }

    private void store(int newFlags) {
        if (Bytes.bit(newFlags, Registers.ZERO_BIT)) {
            zeroingUntil = time.millis() + ZEROING.toMillis();
        }
        flags = newFlags & 0x3F;
    }

    private Gate gate() {
        return external != Gate.REGULATE
                ? external
                : Gate.ofBits(flags >> Registers.GATE_BIT).orElse(Gate.CLOSED);
    }

    private int demand() {
        return switch (gate()) {
            case OPEN -> FULL_FLOW;
            case CLOSED -> 0;
            case REGULATE -> Bytes.bit(flags, FlagBit.INPUT.bit) ? Math.min(setpoint, FULL_FLOW) : 0;
        };
    }

    private void settle() {
        long now = time.millis();
        double goal = supplyLostAt == null ? demand() : 0;
        long millis = Math.max(0, now - flowAt);
        double next = goal + (flow - goal) * Math.exp(-millis / LAG_MILLIS);
        passed += (goal * millis + (flow - next) * LAG_MILLIS) / 10_000 / 1000;
        flow = next;
        flowAt = now;
    }
}
