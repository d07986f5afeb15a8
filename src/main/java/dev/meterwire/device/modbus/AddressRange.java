package dev.meterwire.device.modbus;

import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Neighbouring addresses of one table, counted from 0 as on the wire. */
record AddressRange(Table table, int first, int count) implements Comparable<AddressRange> {
    private static final Comparator<AddressRange> ORDER = Comparator.comparing(AddressRange::table)
            .thenComparingInt(AddressRange::first)
            .thenComparing(AddressRange::count, Comparator.reverseOrder());

    /** The address after its last. */
    int end() {
        return first + count;
    }

    boolean contains(AddressRange other) {
        return table == other.table && first <= other.first && other.end() <= end();
    }

    boolean overlaps(AddressRange other) {
        return table == other.table && first < other.end() && other.first < end();
    }

    Request read(ModbusUnit unit) {
        return table.read(unit, first, count);
    }

    /** In bytes of data. */
    int replyLength() {
        return table.holdsBits() ? (count + 7) / 8 : 2 * count;
    }

    /** A reply's data as two bytes for each address, so that bits can be handled like registers. */
    byte[] asRegisters(byte[] reply) {
        return table.holdsBits()
                ? Bytes.words(IntStream.range(0, count)
                        .map(at -> (reply[at / 8] >> (at % 8)) & 1)
                        .toArray())
                : reply;
    }

    /** Cuts a part's registers out of those of this range. */
    byte[] slice(byte[] registers, AddressRange part) {
        return Arrays.copyOfRange(registers, 2 * (part.first - first), 2 * (part.end() - first));
    }

    /** Like "holding 10-11". */
    String inWords() {
        return table.keyword() + " " + first + (count == 1 ? "" : "-" + (end() - 1));
    }

    @Override
    public int compareTo(AddressRange other) {
        return ORDER.compare(this, other);
    }
}
