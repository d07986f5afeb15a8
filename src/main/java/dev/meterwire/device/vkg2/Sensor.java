package dev.meterwire.device.vkg2;

import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * An extra pressure sensor.
 *
 * @param number 1 to 8
 */
record Sensor(int number, Pressure pressure) {
    static final int COUNT = 8;
    static final int BAROMETER = 8;

    private static final List<Point> POINTS = IntStream.rangeClosed(1, COUNT)
            .mapToObj(number ->
                    Point.number("sensor" + number + "_pressure", "MPa", "At an extra sensor; 8 is the barometer"))
            .toList();

    static Point point(int number) {
        return POINTS.get(number - 1);
    }

    /** The reply holds all eight, whichever are in use. */
    static Map<String, Value> decode(List<Sensor> sensors, byte[] data) {
        Map<String, Value> values = new LinkedHashMap<>();
        for (Sensor sensor : sensors) {
            Value value = Value.ofFloat(ByteBuffer.wrap(data).getFloat(4 * (sensor.number - 1)));
            values.put(point(sensor.number).name(), PipeValues.qualified(value, sensor.pressure.quality));
        }
        return values;
    }
}
