package dev.meterwire.device.vkg2;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The reply about pipes: three values for the gas, and then nine for each pipe. What they mean depends on the source. */
final class PipeValues {
    /** A pipe's values in their order on the wire. */
    private enum Slot {
        TEMPERATURE,
        FIRST_PRESSURE,
        SECOND_PRESSURE,
        DROP,
        STANDARD,
        ACTUAL,
        DENSITY,
        CO2,
        N2
    }

    private record Field(Slot slot, Point point) {}

    private static final int GAS_LENGTH = 12;

    /** By source, and then by pipe. */
    private static final Map<Source, List<List<Field>>> FIELDS = new EnumMap<>(Source.class);

    static {
        for (Source source : Source.values()) {
            FIELDS.put(
                    source,
                    IntStream.rangeClosed(1, Pipe.COUNT)
                            .mapToObj(pipe -> declare(source, "pipe" + pipe + "_"))
                            .toList());
        }
    }

    private PipeValues() {}

    static int replyLength(Source source, int pipes) {
        return GAS_LENGTH + pipes * (source.isTotals() ? 44 : 36);
    }

    static List<Point> points(Source source, int pipe) {
        return fields(source, pipe).stream().map(Field::point).toList();
    }

    /** The gas comes with the current values only: in an archive it is not known to be that of the record's time. */
    static Map<String, Value> decode(Source source, List<Pipe> run, Configuration configuration, byte[] data) {
        ByteBuffer reply = ByteBuffer.wrap(data).position(GAS_LENGTH);
        Map<String, Value> values = new LinkedHashMap<>();
        for (Pipe pipe : run) {
            Map<Slot, Value> sent = new EnumMap<>(Slot.class);
            for (Slot slot : Slot.values()) {
                boolean isDouble = source.isTotals() && (slot == Slot.STANDARD || slot == Slot.ACTUAL);
                Value value = isDouble ? Value.of(reply.getDouble()) : Value.ofFloat(reply.getFloat());
                sent.put(slot, qualified(value, quality(slot, source, pipe, configuration)));
            }
            for (Field field : fields(source, pipe.number())) {
                values.put(
                        field.point().name(), field.point().isNumeric() ? sent.get(field.slot()) : pressureKind(pipe));
            }
        }
        if (source == Source.CURRENT) {
            values.putAll(SettingsBlock.GAS.decode(Arrays.copyOf(data, GAS_LENGTH)));
        }
        return values;
    }

    /** The instrument sends a number whether or not it measures one; only its configuration tells. */
    static Value qualified(Value sent, Quality quality) {
        return switch (quality) {
            case GOOD -> sent;
            case SUBSTITUTED -> sent instanceof Value.Numeric number ? new Value.Substituted(number.value()) : sent;
            default -> Value.fault(quality);
        };
    }

    private static Quality quality(Slot slot, Source source, Pipe pipe, Configuration configuration) {
        return switch (slot) {
            case TEMPERATURE -> pipe.temperatureQuality();
            case FIRST_PRESSURE -> pipe.pressure().quality;
            case SECOND_PRESSURE -> source.isArchive() ? configuration.barometricQuality() : pipe.pressure().quality;
            case DROP -> pipe.dropQuality();
            default -> Quality.GOOD;
        };
    }

    private static Value pressureKind(Pipe pipe) {
        return switch (pipe.pressure()) {
            case ABSOLUTE, AGREED -> Value.of(Pressure.ABSOLUTE.keyword());
            case GAUGE -> Value.of(Pressure.GAUGE.keyword());
            case NOT_MEASURED, UNDEFINED -> Value.fault(pipe.pressure().quality);
        };
    }

    private static List<Field> fields(Source source, int pipe) {
        return requireNonNull(FIELDS.get(source)).get(pipe - 1);
    }

    private static List<Field> declare(Source source, String pipe) {
        if (source == Source.CURRENT_TOTALS) {
            return List.of(
                    total(Slot.STANDARD, pipe + "volume_standard_total", "Running total at standard conditions"),
                    total(Slot.ACTUAL, pipe + "volume_actual_total", "Running total at line conditions"));
        }
        List<Field> fields = new ArrayList<>();
        fields.add(field(Slot.TEMPERATURE, pipe + "temperature", "°C", "Temperature of the gas"));
        fields.addAll(source.isArchive() ? archived(pipe) : current(pipe));
        fields.add(field(Slot.DROP, pipe + "pressure_drop", "kPa", "Across the orifice, if the pipe has one"));
        fields.add(field(Slot.DENSITY, pipe + "density", "kg/m³", "Density at standard conditions"));
        fields.add(field(Slot.CO2, pipe + "co2", "%", "Molar share of carbon dioxide"));
        fields.add(field(Slot.N2, pipe + "n2", "%", "Molar share of nitrogen"));
        Point.Role role = source.isArchive() ? Point.Role.ARCHIVE : Point.Role.READING;
        return fields.stream()
                .map(field -> new Field(field.slot(), field.point().as(role)))
                .toList();
    }

    private static List<Field> current(String pipe) {
        return List.of(
                field(Slot.FIRST_PRESSURE, pipe + "pressure_absolute", "MPa", "Absolute pressure"),
                field(Slot.SECOND_PRESSURE, pipe + "pressure_gauge", "MPa", "Gauge pressure"),
                field(Slot.STANDARD, pipe + "flow_standard", "m³/h", "Flow at standard conditions"),
                field(Slot.ACTUAL, pipe + "flow_actual", "m³/h", "Flow at line conditions"));
    }

    private static List<Field> archived(String pipe) {
        List<String> kinds = List.of(Pressure.ABSOLUTE.keyword(), Pressure.GAUGE.keyword());
        return List.of(
                field(Slot.FIRST_PRESSURE, pipe + "pressure", "MPa", "Pressure of the gas"),
                new Field(Slot.FIRST_PRESSURE, Point.choice(pipe + "pressure_kind", kinds, "Which pressure that is")),
                field(Slot.SECOND_PRESSURE, pipe + "pressure_barometric", "MPa", "Barometric pressure"),
                field(
                        Slot.STANDARD,
                        pipe + "volume_standard",
                        "m³",
                        "Volume at standard conditions; in `totals`, the running total"),
                field(
                        Slot.ACTUAL,
                        pipe + "volume_actual",
                        "m³",
                        "Volume at line conditions; in `totals`, the running total"));
    }

    /** The document does not say where a total rolls over. */
    private static Field total(Slot slot, String name, String description) {
        return new Field(slot, Point.number(name, "m³", description).counting(Double.POSITIVE_INFINITY));
    }

    private static Field field(Slot slot, String name, String unit, String description) {
        return new Field(slot, Point.number(name, unit, description));
    }
}
