package dev.meterwire.device.modbus;

import dev.meterwire.event.Keyword;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;

/** The four address spaces of Modbus. */
enum Table implements Keyword {
    COIL,
    DISCRETE,
    INPUT,
    HOLDING;

    /** The most that one read may ask for (Modbus application protocol 1.1b3, 6.1). */
    static final int MAX_BITS = 2000;

    boolean holdsBits() {
        return this == COIL || this == DISCRETE;
    }

    boolean isWritable() {
        return this == COIL || this == HOLDING;
    }

    Request read(ModbusUnit unit, int first, int count) {
        return switch (this) {
            case COIL -> unit.readCoils(first, count);
            case DISCRETE -> unit.readDiscreteInputs(first, count);
            case INPUT -> unit.readInputs(first, count);
            case HOLDING -> unit.readHolding(first, count);
        };
    }
}
