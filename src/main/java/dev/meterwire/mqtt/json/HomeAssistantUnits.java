package dev.meterwire.mqtt.json;

import dev.meterwire.event.Point;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Says what a point measures in Home Assistant's terms. It takes a device class only with one of that class's own units. */
final class HomeAssistantUnits {
    /**
     * @param deviceClass empty if there is none
     * @param divisor turns the point's value into that unit
     */
    record Measure(String unit, String deviceClass, int divisor) {}

    private static final Map<String, String> SPELLINGS = Map.of(
            "l", "L", "ml", "mL", "m3", "m³", "cm3", "cm³", "m3/h", "m³/h", "l/h", "L/h", "l/min", "L/min", "l/s",
            "L/s", "uS/cm", "μS/cm", "µS/cm", "μS/cm");

    private static final Map<String, Set<String>> CLASSES = Map.of(
            "temperature", Set.of("°C", "°F", "K"),
            "pressure", Set.of("Pa", "hPa", "kPa", "bar", "mbar", "mmHg", "psi"),
            "volume_flow_rate", Set.of("m³/h", "L/h", "L/min", "L/s"),
            "conductivity", Set.of("μS/cm", "mS/cm", "S/cm"),
            "current", Set.of("A", "mA"),
            "voltage", Set.of("V", "mV", "kV"),
            "power", Set.of("W", "kW", "MW"),
            "frequency", Set.of("Hz", "kHz"),
            "duration", Set.of("d", "h", "min", "s", "ms"));

    private static final Set<String> ENERGY = Set.of("Wh", "kWh", "MWh", "GWh", "J", "kJ", "MJ", "GJ", "Mcal", "Gcal");
    private static final Set<String> VOLUMES = Set.of("m³", "L", "ft³");

    private HomeAssistantUnits() {}

    static Measure of(Point point) {
        String unit = SPELLINGS.getOrDefault(point.unit(), point.unit());
        if (point.counter() != null) {
            // The energy dashboard takes only these classes, and no volume smaller than a litre.
            String fluid = (point.name() + " " + point.description())
                            .toLowerCase(Locale.ROOT)
                            .contains("water")
                    ? "water"
                    : "gas";
            if (unit.equals("cm³") || unit.equals("mL")) {
                return new Measure("L", fluid, 1000);
            }
            if (VOLUMES.contains(unit) || ENERGY.contains(unit)) {
                return new Measure(unit, ENERGY.contains(unit) ? "energy" : fluid, 1);
            }
        }
        String deviceClass = CLASSES.entrySet().stream()
                .filter(entry -> entry.getValue().contains(unit))
                .map(Map.Entry::getKey)
                .filter(found -> point.counter() == null || found.equals("duration"))
                .findFirst()
                .orElse("");
        return new Measure(unit, deviceClass, 1);
    }
}
