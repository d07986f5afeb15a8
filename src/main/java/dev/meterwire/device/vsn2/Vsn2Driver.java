package dev.meterwire.device.vsn2;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Driver;
import dev.meterwire.device.WordOrder;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import io.vertx.core.Future;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Drives one VSN-2. Registers 1 to 9 are all that it has. */
final class Vsn2Driver implements Driver {
    static final int FIRST_REGISTER = 1;
    static final int REGISTERS = 9;

    private static final int FAULT_BIT = 6;
    private static final int EMULSION_MASK = 0b111;
    private static final Map<Integer, String> EMULSIONS = new TreeMap<>(
            Map.of(0, "water_in_oil", 1, "transition", 2, "oil_in_water", 3, "gas", 4, "under_range", 6, "over_range"));

    /** A float, and the value that stands in its place when there is no measurement. */
    private record Measurement(Point point, float sentinel, Quality cause) {}

    private static final List<Measurement> MEASUREMENTS = List.of(
            new Measurement(Point.number("water_cut", "%", "Water in the liquid now"), -1, Quality.NOT_MEASURING),
            new Measurement(Point.number("water_cut_average", "%", "Its running average"), -1, Quality.NOT_MEASURING),
            new Measurement(
                    Point.number("impedance", "", "The sensor's normalised impedance"), Float.NaN, Quality.INVALID),
            new Measurement(Point.number("temperature", "°C", "Of the liquid"), -100, Quality.SENSOR_FAULT));

    static final Description DESCRIPTION = new Description(
            Map.of(),
            Stream.concat(
                            Stream.of(
                                    Point.choice(
                                            "emulsion", List.copyOf(EMULSIONS.values()), "What the sensor stands in"),
                                    Point.flag("fault", "The instrument reports itself faulty")),
                            MEASUREMENTS.stream().map(Measurement::point))
                    .toList(),
            List.of());

    private final Request read;
    private final WordOrder order;

    Vsn2Driver(int address, WordOrder order) {
        this.read = ModbusUnit.rtu(address).readHolding(FIRST_REGISTER, REGISTERS);
        this.order = order;
    }

    @Override
    public Description describe() {
        return DESCRIPTION;
    }

    @Override
    public Future<Void> identify(Channel channel) {
        // Its protocol tells nothing about the instrument itself.
        return Future.succeededFuture();
    }

    @Override
    public Future<Map<String, Value>> poll(Channel channel) {
        return channel.ask(read).map(this::decode);
    }

    /** Whether every float is of a size that a percentage, a normalised impedance or a temperature could have. */
    static boolean isBelievable(byte[] data, WordOrder order) {
        return IntStream.range(0, MEASUREMENTS.size())
                .mapToDouble(index -> Math.abs(floatAt(data, 2 + 4 * index, order)))
                .allMatch(size -> size == 0 || (size > 1e-6 && size < 1e4));
    }

    private static float floatAt(byte[] data, int at, WordOrder order) {
        return ByteBuffer.wrap(order.arrange(Arrays.copyOfRange(data, at, at + 4)))
                .getFloat();
    }

    private Map<String, Value> decode(byte[] data) {
        int status = Bytes.word(data, 0);
        boolean faulty = Bytes.bit(status, FAULT_BIT);
        String emulsion = EMULSIONS.get(status & EMULSION_MASK);
        Map<String, Value> values = new LinkedHashMap<>();
        values.put("emulsion", emulsion == null ? Value.fault(Quality.INVALID) : Value.of(emulsion));
        values.put("fault", Value.of(faulty));
        int at = 2;
        for (Measurement measurement : MEASUREMENTS) {
            float number = floatAt(data, at, order);
            values.put(
                    measurement.point().name(),
                    number == measurement.sentinel() ? Value.fault(measurement.cause()) : Value.ofFloat(number));
            at += 4;
        }
        if (faulty) {
            values.replaceAll((name, value) -> name.equals("fault") ? value : Value.fault(Quality.DEVICE_FAULT));
        }
        return values;
    }
}
