package dev.meterwire.process;

import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A mixer as it was configured.
 *
 * @param description with the ranges as its limits narrow them
 * @param tolerance by how many percentage points a measured share may differ from the one asked for
 * @param toleranceTime for how long it may differ by more
 */
public record MixerConfig(
        String id,
        List<Component> components,
        Description description,
        Set<String> writable,
        double tolerance,
        Duration toleranceTime) {
    /** The points by which a controller is driven and watched. Any model that has them can be a component. */
    public static final String SETPOINT_RATE = "setpoint_rate";

    public static final String FLOW_RATE = "flow_rate";
    public static final String GATE = "gate";
    public static final String REGULATE = "regulate";
    public static final String CLOSED = "closed";

    static final String TOTAL_RATE = "total_rate";
    static final String STOP_REASON = "stop_reason";
    static final String MEASURED = "measured_";

    /**
     * One controller.
     *
     * @param rate its {@code setpoint_rate}, within its limits
     * @param toMixerUnit what a flow of 1 in its unit is in the mixer's
     */
    public record Component(String device, Point rate, double toMixerUnit) {
        String share() {
            return "share_" + device.toLowerCase(Locale.ROOT);
        }

        double lowest() {
            return rate.min() * toMixerUnit;
        }

        double highest() {
            return rate.max() * toMixerUnit;
        }
    }

    public MixerConfig {
        components = List.copyOf(components);
        writable = Set.copyOf(writable);
    }

    /** The ids of its components' devices. */
    public List<String> devices() {
        return components.stream().map(Component::device).toList();
    }

    /** What a mixer of these components has, before its limits. */
    public static Description describe(List<Component> components, String unit) {
        List<Point> points = new ArrayList<>();
        points.add(Point.number(MEASURED + TOTAL_RATE, unit, "The components' measured flows together"));
        for (Component component : components) {
            points.add(Point.number(MEASURED + component.share(), "%", "Measured share of " + component.device()));
        }
        // The components bound the total, and their refusal says more than a range could.
        points.add(Point.number(TOTAL_RATE, unit, "Flow of the mixture that is asked for")
                .range(0, Double.POSITIVE_INFINITY)
                .canBeSet());
        for (Component component : components) {
            points.add(Point.number(component.share(), "%", "Share of " + component.device() + " that is asked for")
                    .range(0, 100)
                    .canBeSet());
        }
        points.add(Point.choice(
                        GATE, List.of(CLOSED, REGULATE), "`regulate` while it mixes; `closed` closes every component")
                .stopsAt(CLOSED)
                .canBeSet());
        points.add(Point.text(STOP_REASON, "Why it last stopped; empty while it mixes"));
        String names = components.stream().map(Component::device).collect(Collectors.joining(","));
        return new Description(Map.of("components", Value.of(names)), points, List.of());
    }

    /** Whether a value is null only because the mixer whose reading it is in has no flow or no recipe, which is no fault. */
    static boolean isNothingToMeasure(Value value, Map<String, Value> reading) {
        return value.quality() == Quality.NOT_MEASURING
                && reading.containsKey(STOP_REASON)
                && reading.get(MEASURED + TOTAL_RATE) instanceof Value.Numeric;
    }

    Point point(String name) {
        return description.point(name).orElseThrow();
    }
}
