package dev.meterwire.device.modbus;

import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The addresses that one request reads, and the points among them. */
record ReadBlock(Table table, int first, int count, List<MappedPoint> points) {
    static ReadBlock of(List<MappedPoint> points) {
        MappedPoint lowest = points.get(0);
        int end = points.stream().mapToInt(MappedPoint::end).max().orElseThrow();
        return new ReadBlock(lowest.table(), lowest.address(), end - lowest.address(), List.copyOf(points));
    }

    /**
     * Groups neighbours into requests. No value is split between two, which could tear it.
     *
     * @param maxGap how many undeclared addresses in a row a request may cross
     * @param maxRegisters the most that one request may ask for
     */
    static List<ReadBlock> covering(List<MappedPoint> points, int maxGap, int maxRegisters) {
        List<ReadBlock> spans = new ArrayList<>();
        List<MappedPoint> open = new ArrayList<>();
        int end = 0;
        for (MappedPoint point : points.stream()
                .sorted(Comparator.comparing(MappedPoint::table).thenComparingInt(MappedPoint::address))
                .toList()) {
            int longest = point.table().holdsBits() ? Table.MAX_BITS : maxRegisters;
            boolean joins = open.isEmpty()
                    || (point.table() == open.get(0).table()
                            && point.address() - end <= maxGap
                            && point.end() - open.get(0).address() <= longest);
            if (!joins) {
                spans.add(of(open));
                open.clear();
                end = 0;
            }
            open.add(point);
            end = Math.max(end, point.end());
        }
        spans.add(of(open));
        return List.copyOf(spans);
    }

    Request request(ModbusUnit unit) {
        return table.read(unit, first, count);
    }

    /** In bytes of data. */
    int replyLength() {
        return table.holdsBits() ? (count + 7) / 8 : 2 * count;
    }

    Map<String, Value> decode(byte[] data) {
        Map<String, Value> values = new LinkedHashMap<>();
        points.forEach(point -> values.put(point.name(), point.decode(data, first)));
        return values;
    }
}
