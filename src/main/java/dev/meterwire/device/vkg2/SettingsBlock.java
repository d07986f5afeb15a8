package dev.meterwire.device.vkg2;

import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Settings that can only be read and written together. They follow one another without padding, and the point's type
 * gives the width: a flag is a byte, a whole number a word, and any other number a float.
 */
record SettingsBlock(String name, int array, List<Point> points) {
    /** The vendor gives no ranges. These are wide, and are there to catch a value in the wrong unit. */
    static final SettingsBlock GAS = new SettingsBlock(
            "gas",
            Requests.GAS,
            List.of(
                    Point.number("gas_co2", "%", "Agreed molar share of carbon dioxide")
                            .range(0, 100),
                    Point.number("gas_n2", "%", "Agreed molar share of nitrogen")
                            .range(0, 100),
                    Point.number("gas_density", "kg/m³", "Agreed density at standard conditions")
                            .range(0.05, 5),
                    Point.number("gas_barometric_pressure", "mmHg", "Agreed barometric pressure")
                            .range(300, 900)
                            .as(Point.Role.SETTING)));

    static final SettingsBlock LIMITERS = new SettingsBlock(
            "limiter", Requests.LIMITERS, Stream.concat(limiter(1), limiter(2)).toList());

    static final List<SettingsBlock> ALL = List.of(GAS, LIMITERS);

    private static Stream<Point> limiter(int number) {
        String limiter = "limiter" + number + "_";
        return Stream.of(
                        Point.flag(limiter + "enabled", "The flow limiter is in use"),
                        Point.number(limiter + "upper_limit", "", "Its upper limit")
                                .range(0, 1e9),
                        Point.number(limiter + "dead_band", "", "Its dead band").range(0, 1e9),
                        Point.integer(limiter + "pulse_period", "", "Period of its control pulses")
                                .range(0, Short.MAX_VALUE),
                        Point.integer(limiter + "pulse_length", "", "Length of a pulse")
                                .range(0, Short.MAX_VALUE),
                        Point.integer(limiter + "pulse_count", "", "Number of pulses")
                                .range(0, Short.MAX_VALUE),
                        Point.flag(limiter + "limit_switch", "It has a limit switch"))
                .map(point -> point.as(Point.Role.SETTING));
    }

    int length() {
        return points.stream().mapToInt(SettingsBlock::width).sum();
    }

    /** As many of the settings as the bytes hold. */
    Map<String, Value> decode(byte[] data) {
        ByteBuffer bytes = ByteBuffer.wrap(data);
        Map<String, Value> values = new LinkedHashMap<>();
        for (Point point : points) {
            if (bytes.hasRemaining()) {
                values.put(
                        point.name(),
                        switch (point.type()) {
                            case BOOLEAN -> Value.of(bytes.get() != 0);
                            case INTEGER -> Value.of(Short.toUnsignedInt(bytes.getShort()));
                            default -> Value.ofFloat(bytes.getFloat());
                        });
            }
        }
        return values;
    }

    /** The block with those of the values that belong to it. All its other bytes stay exactly as they were. */
    byte[] patch(byte[] data, Map<String, Value> values) {
        byte[] patched = data.clone();
        ByteBuffer bytes = ByteBuffer.wrap(patched);
        int at = 0;
        for (Point point : points) {
            Value value = values.get(point.name());
            if (value instanceof Value.Flag flag) {
                bytes.put(at, (byte) (flag.value() ? 1 : 0));
            } else if (value != null && point.type() == Point.Type.INTEGER) {
                bytes.putShort(at, (short) value.number().orElseThrow());
            } else if (value != null) {
                bytes.putFloat(at, (float) value.number().orElseThrow());
            }
            at += width(point);
        }
        return patched;
    }

    private static int width(Point point) {
        return switch (point.type()) {
            case BOOLEAN -> 1;
            case INTEGER -> 2;
            default -> 4;
        };
    }
}
