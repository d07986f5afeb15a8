package dev.meterwire.device.modbus;

import dev.meterwire.event.Keyword;
import dev.meterwire.yaml.Node;
import java.util.OptionalInt;

/** How a profile writes its addresses. */
enum Numbering implements Keyword {
    /** From 0, as they are sent. */
    WIRE,
    /** From 1, after a digit that names the table: 40001 and 400001 are both holding register 0. */
    MODICON;

    static final int LARGEST = 465_536;

    /** The {@code count} addresses that start at the node's. */
    AddressRange read(Node node, Table table, int count) {
        int last = Table.ADDRESSES - count;
        if (this == WIRE) {
            return new AddressRange(table, node.integer(0, last), count);
        }
        OptionalInt address = address(table, node.integer(0, LARGEST));
        if (address.isEmpty() || address.getAsInt() > last) {
            throw node.expected("a number like %1$s0001 or %1$s00001, since the numbering is modicon"
                    .formatted(table.modiconDigit));
        }
        return new AddressRange(table, address.getAsInt(), count);
    }

    /** The table that the number itself names, if it does and that table is of the same kind as the usual one. */
    Table tableOf(Node node, Table usual) {
        Table other = usual.holdsBits() ? Table.DISCRETE : Table.INPUT;
        return this == MODICON && address(other, node.integer(0, LARGEST)).isPresent() ? other : usual;
    }

    /** The address on the wire; empty if the number is none of that table's. */
    OptionalInt address(Table table, int number) {
        if (this == WIRE) {
            return number < Table.ADDRESSES ? OptionalInt.of(number) : OptionalInt.empty();
        }
        int sixDigits = number - 100_000 * table.modiconDigit - 1;
        if (sixDigits >= 0 && sixDigits < Table.ADDRESSES) {
            return OptionalInt.of(sixDigits);
        }
        int fiveDigits = number - 10_000 * table.modiconDigit - 1;
        return fiveDigits >= 0 && fiveDigits < 9999 ? OptionalInt.of(fiveDigits) : OptionalInt.empty();
    }

    /** The address as a profile with this numbering writes it. */
    int number(Table table, int address) {
        return this == WIRE ? address : (address < 9999 ? 10_000 : 100_000) * table.modiconDigit + address + 1;
    }
}
