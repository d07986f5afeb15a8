package dev.meterwire.device.modbus;

import dev.meterwire.event.Keyword;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import dev.meterwire.yaml.Section;
import java.util.List;
import java.util.stream.Stream;

/** The four address spaces of Modbus. */
enum Table implements Keyword {
    COIL(0),
    DISCRETE(1),
    INPUT(3),
    HOLDING(4);

    static final List<String> KEYS = Stream.of(values()).map(Table::keyword).toList();
    static final int ADDRESSES = 0x10000;

    /** The most that one read may ask for (Modbus application protocol 1.1b3, 6.1). */
    static final int MAX_BITS = 2000;

    /** What its addresses start with, in a manual that counts from 40001. */
    final int modiconDigit;

    Table(int modiconDigit) {
        this.modiconDigit = modiconDigit;
    }

    /** The one table under whose name the section gives an address. */
    static Table namedIn(Section keys) {
        List<Table> named =
                Stream.of(values()).filter(table -> keys.has(table.keyword())).toList();
        if (named.size() != 1) {
            throw keys.error("give its address under exactly one of " + String.join(", ", KEYS));
        }
        return named.get(0);
    }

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
