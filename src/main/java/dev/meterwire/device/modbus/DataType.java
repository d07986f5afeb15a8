package dev.meterwire.device.modbus;

import dev.meterwire.event.Keyword;

/** How a number lies in registers. */
enum DataType implements Keyword {
    UINT16(1),
    INT16(1),
    UINT32(2),
    INT32(2),
    UINT64(4),
    INT64(4),
    FLOAT32(2),
    FLOAT64(4);

    final int registers;

    DataType(int registers) {
        this.registers = registers;
    }

    int bits() {
        return 16 * registers;
    }

    boolean isFloat() {
        return this == FLOAT32 || this == FLOAT64;
    }

    boolean isUnsigned() {
        return this == UINT16 || this == UINT32 || this == UINT64;
    }
}
