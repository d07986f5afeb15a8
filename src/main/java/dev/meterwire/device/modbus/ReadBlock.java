package dev.meterwire.device.modbus;

import java.util.List;

/**
 * The addresses that one request reads.
 *
 * @param parts the ranges that it is sent for, in ascending order; none is ever split, which could tear a value
 */
record ReadBlock(AddressRange range, List<AddressRange> parts) {
    static ReadBlock of(List<AddressRange> parts) {
        AddressRange lowest = parts.get(0);
        int end = parts.stream().mapToInt(AddressRange::end).max().orElseThrow();
        return new ReadBlock(
                new AddressRange(lowest.table(), lowest.first(), end - lowest.first()), List.copyOf(parts));
    }

    ReadBlock lowerHalf() {
        return of(parts.subList(0, parts.size() / 2));
    }

    ReadBlock upperHalf() {
        return of(parts.subList(parts.size() / 2, parts.size()));
    }
}
