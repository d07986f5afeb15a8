package dev.meterwire.device.azhk3122;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Drift;
import dev.meterwire.device.ModbusSimulator;
import dev.meterwire.device.ModbusSimulator.Refused;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.ModbusUnit;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The simulated analyzer's registers: its settings, and measurements that its outputs and relays follow. */
final class SimulatedRegisters {
    private static final int SIZE = Readings.FIRST + Readings.COUNT;

    /** By the end of a setting's name. The rest are zero. */
    private static final Map<String, String> FACTORY = Map.of(
            "_cell_constant", "1",
            "_thermometer", "pt_1385",
            "_thermometer_resistance", "1000",
            "_reference_temperature", "25",
            "_manual_temperature", "25",
            "_compensation_coefficient", "2",
            "_range", "4_20ma",
            "_high", "200",
            "_threshold", "150",
            "relay1_function", "above");

    /** The registers that the codes of a source stand for. */
    private static final List<Integer> SOURCES = List.of(
            Readings.CHANNEL_1 + 2, Readings.CHANNEL_2 + 2, Readings.CHANNEL_1, Readings.CHANNEL_2, Readings.FLOW);

    private final byte[] memory = new byte[2 * SIZE];
    private final ByteBuffer floats = ByteBuffer.wrap(memory);
    private final Map<String, Setting> settings = new HashMap<>();
    private final BitSet readable = new BitSet();
    private final Variant variant;
    private final InstantSource time;

    SimulatedRegisters(int address, Variant variant, InstantSource time) {
        this.variant = variant;
        this.time = time;
        for (Setting setting : Layout.of(variant, "").settings()) {
            settings.put(setting.name(), setting);
            readable.set(setting.register(), setting.register() + setting.width());
            FACTORY.forEach((ending, value) -> {
                if (setting.name().endsWith(ending)) {
                    put(setting.register(), setting.encode(setting.point().accept(Value.of(value))));
                }
            });
        }
        SettingsRange.READABLE_GAPS.forEach(readable::set);
        readable.set(Readings.FIRST, SIZE);
        put(SettingsTable.BAUD, Bytes.words(Azhk3122.BAUDS.indexOf(9600), 0, address));
    }

    int address() {
        return Bytes.word(memory, SettingsTable.ADDRESS);
    }

    void errors(int bits) {
        put(Readings.ERRORS, Bytes.words(bits));
    }

    byte[] read(int first, int count) {
        if (count < 1 || count > ModbusUnit.MAX_REGISTERS) {
            throw new Refused(ModbusSimulator.ILLEGAL_VALUE);
        }
        if (readable.nextClearBit(first) < first + count) {
            throw new Refused(ModbusSimulator.ILLEGAL_ADDRESS);
        }
        measure();
        return Arrays.copyOfRange(memory, 2 * first, 2 * (first + count));
    }

    /** A float is taken only whole and alone. */
    void write(int first, byte[] values) {
        int end = first + values.length / 2;
        List<Setting> written = settings.values().stream()
                .filter(setting -> setting.register() >= first && setting.register() < end)
                .toList();
        boolean whole = 2 * written.stream().mapToInt(Setting::width).sum() == values.length;
        if (!whole
                || written.isEmpty()
                || (written.size() > 1 && written.stream().anyMatch(Setting::isFloat))) {
            throw new Refused(ModbusSimulator.ILLEGAL_ADDRESS);
        }
        try {
            written.forEach(setting -> setting.point().accept(setting.decode(values, first)));
        } catch (Rejection outOfRange) {
            throw new Refused(ModbusSimulator.ILLEGAL_VALUE);
        }
        put(first, values);
    }

    private void measure() {
        channel(Readings.CHANNEL_1, 24, 148 * number("ch1_cell_constant"));
        channel(Readings.CHANNEL_2, 61, 96 * number("ch2_cell_constant"));
        floats.putFloat(2 * Readings.FLOW, Drift.around(18, 0.8, Duration.ofSeconds(50), time, 1));
        floats.putFloat(2 * Readings.OUTPUTS, current("output1_"));
        floats.putFloat(2 * (Readings.OUTPUTS + 2), current("output2_"));
        put(Readings.RELAYS, Bytes.words(triggered("relay", variant.relays), triggered("led", SettingsTable.LEDS)));
    }

    private void channel(int register, double temperature, double typicalConductivity) {
        float conductivity = Drift.around(typicalConductivity, 5, Duration.ofMinutes(2), time, 1);
        floats.position(2 * register)
                .putFloat(Drift.around(temperature, 0.6, Duration.ofMinutes(7), time, 2))
                .putFloat(conductivity)
                .putFloat(conductivity / 2)
                .putFloat(Math.round(1e6 / conductivity) / 1e6f);
    }

    private float current(String output) {
        int range = code(output + "range");
        double lowest = range == 2 ? 4 : 0;
        double highest = range == 0 ? 5 : 20;
        double span = number(output + "high") - number(output + "low");
        double share = span == 0 ? 0 : (source(output) - number(output + "low")) / span;
        return Math.round(100 * (lowest + (highest - lowest) * Math.max(0, Math.min(1, share)))) / 100f;
    }

    /** Without hysteresis or delays. */
    private int triggered(String kind, int count) {
        int bits = 0;
        for (int n = 1; n <= count; n++) {
            String prefix = kind + n + "_";
            double excess = source(prefix) - number(prefix + "threshold");
            int function = code(prefix + "function");
            if ((function == 1 && excess > 0) || (function == 2 && excess < 0)) {
                bits |= 1 << (n - 1);
            }
        }
        return bits;
    }

    /** NaN, which passes no threshold, for a source that is not a measurement. */
    private float source(String prefix) {
        int code = code(prefix + "source");
        return code < SOURCES.size() ? floats.getFloat(2 * SOURCES.get(code)) : Float.NaN;
    }

    private int code(String name) {
        return Bytes.word(memory, requireNonNull(settings.get(name)).register());
    }

    private float number(String name) {
        return floats.getFloat(2 * requireNonNull(settings.get(name)).register());
    }

    private void put(int register, byte[] values) {
        floats.put(2 * register, values);
    }
}
