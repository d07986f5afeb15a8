package dev.meterwire.device.modbus;

import dev.meterwire.event.Keyword;

/** How a value lies in registers. */
enum DataType implements Keyword {
    UINT16(1, Kind.UNSIGNED),
    INT16(1, Kind.SIGNED),
    UINT32(2, Kind.UNSIGNED),
    INT32(2, Kind.SIGNED),
    UINT48(3, Kind.UNSIGNED),
    UINT64(4, Kind.UNSIGNED),
    INT64(4, Kind.SIGNED),
    FLOAT32(2, Kind.FLOAT),
    FLOAT64(4, Kind.FLOAT),
    BCD16(1, Kind.BCD),
    BCD32(2, Kind.BCD),
    /** Each point gives its own length. */
    STRING(0, Kind.TEXT);

    enum Kind {
        UNSIGNED,
        SIGNED,
        FLOAT,
        /** A decimal digit in every four bits. */
        BCD,
        TEXT
    }

    final int registers;
    final Kind kind;

    DataType(int registers, Kind kind) {
        this.registers = registers;
        this.kind = kind;
    }

    int bits() {
        return 16 * registers;
    }

    boolean isFloat() {
        return kind == Kind.FLOAT;
    }
}
