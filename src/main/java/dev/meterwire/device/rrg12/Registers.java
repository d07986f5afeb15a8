package dev.meterwire.device.rrg12;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Registers 2 to 5, which are a whole reading. Setpoint and flow are in hundredths of a per cent. */
record Registers(int flags, int status, int setpoint, int rawFlow) {
    static final int ADDRESS = 0;
    static final int FLAGS = 2;
    static final int SETPOINT = 4;
    static final int BAUD = 6;

    static final int GATE_BIT = 2;
    static final int ZERO_BIT = 6;

    /** Regulating, from the analog input, and nothing else. */
    static final int POWER_UP_FLAGS = 0x01;

    /** The range ends at 130 %; far beyond it, the word is not a measurement. */
    private static final int PLAUSIBLE_FLOW = 15_000;

    static Registers of(byte[] data) {
        return new Registers(Bytes.word(data, 0), Bytes.word(data, 1), Bytes.word(data, 2), Bytes.word(data, 3));
    }

    /** The nearest word for a setpoint in per cent. */
    static int hundredths(double percent) {
        return (int) Math.round(percent * 100);
    }

    /** The vendor describes a negative flow both as two's complement and with a sign bit. The two do not overlap. */
    OptionalInt flow() {
        int signed = (rawFlow & 0xC000) == 0x8000 ? -(rawFlow & 0x7FFF) : (short) rawFlow;
        return Math.abs(signed) <= PLAUSIBLE_FLOW ? OptionalInt.of(signed) : OptionalInt.empty();
    }

    /** The position that software has stored, which holds when there is no external control. */
    Optional<Gate> storedGate() {
        return Gate.ofBits(flags >> GATE_BIT);
    }

    boolean isOverridden() {
        return (status >> 5 & 0b11) != 0;
    }

    Optional<Gate> gate() {
        return isOverridden() ? Gate.ofBits(status >> 5) : storedGate();
    }

    boolean isClosed() {
        return gate().equals(Optional.of(Gate.CLOSED));
    }

    boolean isSet(FlagBit flag) {
        // The stored bit for pressure control can be overruled, so the second flags tell what is in force.
        return flag == FlagBit.CONTROLS ? Bytes.bit(status, 2) : Bytes.bit(flags, flag.bit);
    }

    boolean isControlsLocked() {
        return Bytes.bit(status, 3) || Bytes.bit(status, 4);
    }

    boolean isShortOfGas() {
        return Bytes.bit(status, 0);
    }

    boolean isZeroing() {
        return Bytes.bit(flags, ZERO_BIT);
    }

    boolean hasPowerUpDefaults() {
        return (flags & 0x3F) == POWER_UP_FLAGS;
    }

    Map<String, Value> reading(@Nullable FullScale scale, boolean powerReset) {
        Value invalid = Value.fault(Quality.INVALID);
        Value flowPercent = flow().isPresent() ? Value.of(flow().getAsInt() / 100.0) : invalid;
        Value setpointPercent = Value.of(setpoint / 100.0);
        Value gate = gate().map(position -> Value.of(position.keyword())).orElse(invalid);
        Map<String, Value> values = new LinkedHashMap<>();
        values.put(Points.FLOW, flowPercent);
        values.put(Points.SETPOINT, setpointPercent);
        if (scale != null) {
            values.put(Points.FLOW_RATE, scaled(flowPercent, scale));
            values.put(Points.SETPOINT_RATE, scaled(setpointPercent, scale));
        }
        values.put(Points.GATE, gate);
        values.put(Points.EXTERNAL_GATE, isOverridden() ? gate : Value.of("none"));
        for (FlagBit flag : FlagBit.values()) {
            values.put(flag.keyword(), flag.choice(isSet(flag)));
        }
        values.put(Points.ZEROING, Value.of(isZeroing()));
        values.put(Points.GAS_SHORTAGE, Value.of(isShortOfGas()));
        values.put(Points.POWER_RESET, Value.of(powerReset));
        return values;
    }

    private Value scaled(Value percent, FullScale scale) {
        // A share of a pressure says nothing in sccm, nor a share of a flow in kPa.
        if (scale.isPressure() != isSet(FlagBit.CONTROLS)) {
            return Value.fault(Quality.NOT_MEASURING);
        }
        return percent instanceof Value.Numeric share ? Value.of(scale.fromPercent(share.value())) : percent;
    }
}
