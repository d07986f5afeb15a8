package dev.meterwire.device.azhk3122;

import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Registers 0168h to 0186h, which are a whole reading. */
final class Readings {
    static final int ERRORS = 0x168;
    static final int CHANNEL_1 = 0x16B;
    static final int CHANNEL_2 = 0x176;
    static final int RELAYS = 0x17F;
    static final int LEDS = 0x180;
    static final int FLOW = 0x181;
    static final int OUTPUTS = 0x183;
    static final int FIRST = ERRORS;
    static final int COUNT = 31;

    /** @param sensorErrors the error bits with which the register holds no measurement */
    private record Measurement(Point point, int register, int sensorErrors) {}

    private record Bit(Point point, int register, int bit) {}

    private final List<Measurement> measurements = new ArrayList<>();
    private final List<Bit> bits = new ArrayList<>();
    private final int internalErrors;

    Readings(Variant variant, String conductivityUnit) {
        int errorBit = variant.firstErrorBit;
        internalErrors = 0b11 << errorBit;
        channel(1, CHANNEL_1, errorBit + 2, conductivityUnit);
        channel(2, CHANNEL_2, errorBit + 4, conductivityUnit);
        measure(FLOW, "flow", "l/h", "Flow of the sample");
        for (int n = 1; n <= 2; n++) {
            measure(OUTPUTS + 2 * (n - 1), "output" + n + "_current", "mA", "Current at the analog output");
            flag(ERRORS, errorBit + n - 1, "internal_error" + n, "The analyzer reports itself faulty");
        }
        if (variant == Variant.WALL) {
            flag(ERRORS, 0, "relay_unit_offline", "No link to the BVD-8 relay unit; wall variant only");
        }
        for (int n = 1; n <= variant.relays; n++) {
            flag(RELAYS, n - 1, "relay" + n, "The relay is on");
        }
        for (int n = 1; n <= SettingsTable.LEDS; n++) {
            flag(LEDS, n - 1, "led" + n, "The LED is lit");
        }
    }

    List<Point> points() {
        return Stream.concat(
                        measurements.stream().map(Measurement::point),
                        bits.stream().map(Bit::point))
                .toList();
    }

    Map<String, Value> decode(byte[] data) {
        ByteBuffer registers = ByteBuffer.wrap(data);
        int errors = Bytes.word(data, ERRORS - FIRST);
        Map<String, Value> values = new LinkedHashMap<>(2 * (measurements.size() + bits.size()));
        for (Measurement measurement : measurements) {
            Value value;
            if ((errors & internalErrors) != 0) {
                value = Value.fault(Quality.DEVICE_FAULT);
            } else if ((errors & measurement.sensorErrors()) != 0) {
                value = Value.fault(Quality.SENSOR_FAULT);
            } else {
                value = Value.ofFloat(registers.getFloat(2 * (measurement.register() - FIRST)));
            }
            values.put(measurement.point().name(), value);
        }
        for (Bit bit : bits) {
            values.put(bit.point().name(), Value.of(Bytes.bit(Bytes.word(data, bit.register() - FIRST), bit.bit())));
        }
        return values;
    }

    private void channel(int number, int register, int shortBit, String conductivityUnit) {
        String ch = "ch" + number + "_";
        Point temperature = Point.number(ch + "temperature", "°C", "Temperature of the liquid");
        measurements.add(new Measurement(temperature, register, 0b11 << shortBit));
        measure(register + 2, ch + "conductivity", conductivityUnit, "Conductivity, in `conductivity_unit`");
        measure(register + 4, ch + "concentration", "mg/l", "Concentration");
        measure(register + 6, ch + "resistance", "MΩ", "Resistance");
        flag(ERRORS, shortBit, ch + "sensor_short", "The temperature sensor is shorted");
        flag(ERRORS, shortBit + 1, ch + "sensor_open", "The temperature sensor's circuit is open");
    }

    private void measure(int register, String name, String unit, String description) {
        measurements.add(new Measurement(Point.number(name, unit, description), register, 0));
    }

    private void flag(int register, int bit, String name, String description) {
        bits.add(new Bit(Point.flag(name, description), register, bit));
    }
}
