package dev.meterwire.device.modbus;

import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import java.util.Arrays;
import java.util.Map;

/**
 * A point of a profile, and where and how the instrument keeps it.
 *
 * @param sentinels the codes that stand for a fault
 */
record MappedPoint(
        Point point, Table table, int address, BitField slice, ValueMapping meaning, Map<Long, Quality> sentinels) {
    String name() {
        return point.name();
    }

    /** The address after its last. */
    int end() {
        return address + slice.storage().registers;
    }

    /** @param data of a read that started at {@code first} */
    Value decode(byte[] data, int first) {
        int at = address - first;
        long code = table.holdsBits()
                ? (data[at / 8] >> (at % 8)) & 1
                : slice.code(Arrays.copyOfRange(data, 2 * at, 2 * (end() - first)));
        Quality fault = sentinels.get(code);
        if (fault != null) {
            return Value.fault(fault);
        }
        Value value = meaning.decode(code);
        // A settable point's range bounds what may be written; what the instrument holds must show whatever it is.
        boolean implausible = !point.settable()
                && value instanceof Value.Numeric number
                && (number.value() < point.min() || number.value() > point.max());
        return implausible ? Value.fault(Quality.INVALID) : value;
    }

    /** @throws Rejection if the registers cannot hold the value, or would show it as a fault */
    long encode(Value value) {
        long code = meaning.encode(value)
                .orElseThrow(() -> new Rejection(Reason.OUT_OF_RANGE, name() + " cannot hold " + value.display()));
        if (sentinels.containsKey(code)) {
            throw new Rejection(
                    Reason.OUT_OF_RANGE, name() + " cannot be " + value.display() + ", which stands for a fault");
        }
        return code;
    }
}
