package dev.meterwire.device.azhk3122;

import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Every setting of the analyzer. Choices are listed in the order of their codes. */
final class SettingsTable {
    static final int BAUD = 0x00;
    static final int PARITY = 0x01;
    static final int ADDRESS = 0x02;
    static final int LEDS = 4;

    /** Codes 0 and 1 both mean none. */
    static final List<String> PARITY_CODES = List.of("none", "none", "even", "odd");

    static final List<String> PARITIES = PARITY_CODES.stream().distinct().toList();

    private static final List<String> CHARTED =
            List.of("ch1_conductivity", "ch2_conductivity", "ch1_temperature", "ch2_temperature");
    private static final List<String> MEASURED = plus(CHARTED, "flow");
    private static final List<String> TRIGGERS = List.of("off", "above", "below");
    private static final List<String> QUANTITIES =
            List.of("conductivity", "resistance", "concentration", "oleum", "sulfuric_acid");
    private static final List<String> THERMOMETERS =
            List.of("pt_1375", "pt_1385", "pt_1391", "cu_1426", "cu_1428", "ni_1617");

    private final List<Setting> settings = new ArrayList<>();
    private final String conductivityUnit;

    private SettingsTable(String conductivityUnit) {
        this.conductivityUnit = conductivityUnit;
    }

    /** In the order of their registers. */
    static List<Setting> of(Variant variant, String conductivityUnit) {
        SettingsTable table = new SettingsTable(conductivityUnit);
        table.port();
        table.general(variant);
        for (int n = 1; n <= variant.relays; n++) {
            table.relay("relay" + n + "_", 0x20 + 8 * (n - 1));
        }
        table.output("output1_", 0x78);
        table.output("output2_", 0x86);
        table.chart("chart_", "live chart", 0xA8);
        table.choice(0xC8, "history_solid_line", CHARTED, "What the history chart draws as a solid line");
        table.choice(0xC9, "history_dotted_line", plus(CHARTED, "none"), "What it draws as a dotted line");
        table.chart("history_", "history chart", 0xCA);
        for (int n = 1; n <= LEDS; n++) {
            table.led("led" + n + "_", 0xE8 + 4 * (n - 1));
        }
        table.channel("ch1_", 0x108);
        table.channel("ch2_", 0x138);
        return List.copyOf(table.settings);
    }

    private void port() {
        settings.add(Setting.shown(
                BAUD,
                Point.integer("baud", "", "Its speed; see `set_baud`"),
                Azhk3122.BAUDS.stream()
                        .map(baud -> Value.of(baud.doubleValue()))
                        .toList()));
        settings.add(Setting.shown(
                PARITY,
                Point.choice("parity", PARITIES, "Its parity; see `set_parity`"),
                PARITY_CODES.stream().map(Value::of).toList()));
        settings.add(Setting.shown(ADDRESS, Point.integer("address", "", "Its address; see `set_address`"), List.of()));
    }

    private void general(Variant variant) {
        whole(0x10, "measuring_mode", "", 5, "A mode whose numbers the vendor does not explain");
        choice(0x11, "sound", List.of("off", "keys", "errors", "keys_and_errors"), "When it beeps");
        if (variant == Variant.WALL) {
            flag(0x12, "relay_unit", "A BVD-8 relay unit is fitted; wall variant only");
        }
    }

    private void relay(String relay, int at) {
        choice(at, relay + "function", TRIGGERS, "On which side of the threshold the relay is on");
        choice(at + 1, relay + "source", plus(MEASURED, "error", "power"), "What the relay follows");
        whole(at + 2, relay + "on_delay", "s", 255, "Wait before it switches on");
        whole(at + 3, relay + "off_delay", "s", 255, "Wait before it switches off");
        number(at + 4, relay + "threshold", "", -50, 2000, "Threshold, in the unit of its source");
        number(at + 6, relay + "hysteresis", "", 0, 2000, "How far past the threshold it switches on");
    }

    private void output(String output, int at) {
        choice(at, output + "source", MEASURED, "What the analog output follows");
        choice(at + 1, output + "range", List.of("0_5ma", "0_20ma", "4_20ma"), "Its range of current");
        number(at + 2, output + "low", "", -50, 2000, "Value of the source at the lowest current");
        number(at + 4, output + "high", "", -50, 2000, "Value of the source at the highest current");
    }

    private void chart(String prefix, String chart, int first) {
        int at = first;
        for (String quantity : CHARTED) {
            boolean temperature = quantity.endsWith("temperature");
            String unit = temperature ? "°C" : conductivityUnit;
            double min = temperature ? -50 : 0;
            double max = temperature ? 300 : 2000;
            flag(at, prefix + quantity + "_autoscale", "The " + chart + " scales itself");
            number(at + 1, prefix + quantity + "_low", unit, min, max, "Bottom of the " + chart);
            number(at + 3, prefix + quantity + "_high", unit, min, max, "Top of the " + chart);
            at += 5;
        }
    }

    private void led(String led, int at) {
        choice(at, led + "function", TRIGGERS, "On which side of the threshold the LED is lit");
        choice(at + 1, led + "source", plus(MEASURED, "error", "relay"), "What the LED follows");
        number(at + 2, led + "threshold", "", -50, 2000, "Threshold, in the unit of its source");
    }

    private void channel(String ch, int at) {
        whole(at, ch + "small_signal_averaging", "s", 99, "Averaging time for a small signal");
        whole(at + 1, ch + "large_signal_averaging", "s", 99, "Averaging time for a large signal");
        number(at + 2, ch + "large_signal_threshold", "mS", 0, 2000, "Where a signal counts as large");
        whole(at + 4, ch + "decimal_point", "", 3, "Place of the decimal point on the display");
        number(at + 5, ch + "cell_constant", "", 0.75, 1.4, "The conductivity sensor's constant");
        choice(at + 7, ch + "quantity", QUANTITIES, "What the channel measures");

        whole(at + 0x10, ch + "temperature_averaging", "s", 99, "Averaging time for the temperature");
        choice(at + 0x11, ch + "thermometer", THERMOMETERS, "The thermometer's metal and its W100 ratio");
        number(at + 0x12, ch + "thermometer_resistance", "Ω", 50, 1200, "Its resistance at 0 °C");
        number(at + 0x14, ch + "temperature_correction", "°C", -5, 5, "Correction to the measured temperature");

        flag(at + 0x20, ch + "compensation", "Conductivity is compensated for temperature");
        choice(at + 0x22, ch + "compensation_mode", List.of("automatic", "manual"), "Which temperature that uses");
        number(at + 0x23, ch + "reference_temperature", "°C", -10, 130, "Temperature that it compensates to");
        number(at + 0x25, ch + "compensation_coefficient", "%/°C", -9.999, 9.999, "Slope of the compensation");
        number(at + 0x27, ch + "manual_temperature", "°C", -10, 130, "Temperature for manual compensation");
    }

    private void number(int register, String name, String unit, double min, double max, String description) {
        settings.add(Setting.at(register, Point.number(name, unit, description).range(min, max)));
    }

    private void whole(int register, String name, String unit, int max, String description) {
        settings.add(Setting.at(register, Point.integer(name, unit, description).range(0, max)));
    }

    private void choice(int register, String name, List<String> choices, String description) {
        settings.add(Setting.at(register, Point.choice(name, choices, description)));
    }

    private void flag(int register, String name, String description) {
        settings.add(Setting.at(register, Point.flag(name, description)));
    }

    private static List<String> plus(List<String> choices, String... more) {
        return Stream.concat(choices.stream(), Stream.of(more)).toList();
    }
}
