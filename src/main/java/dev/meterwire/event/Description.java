package dev.meterwire.event;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What an instrument is, and what it has and can do.
 *
 * @param identity what it has told about itself: serial number, firmware and the like
 * @param points a name stands once among the archive's points, and once among the others
 */
public record Description(Map<String, Value> identity, List<Point> points, List<Action> actions) {
    public Description {
        identity = OrderedMaps.copyOf(identity);
        points = List.copyOf(points);
        actions = List.copyOf(actions);
    }

    public Description withIdentity(Map<String, Value> told) {
        return new Description(told, points, actions);
    }

    /** The reading, setting or diagnostic of that name. */
    public Optional<Point> point(String name) {
        for (Point point : points) {
            if (point.name().equals(name) && point.role() != Point.Role.ARCHIVE) {
                return Optional.of(point);
            }
        }
        return Optional.empty();
    }

    public Optional<Action> action(String name) {
        return actions.stream().filter(action -> action.name().equals(name)).findFirst();
    }

    /** The values that make the process safe, as a closed gate does; empty if the device has none. */
    public Map<String, Value> stopValues() {
        Map<String, Value> values = new LinkedHashMap<>();
        for (Point point : points) {
            if (point.stopChoice() != null) {
                values.put(point.name(), Value.of(point.stopChoice()));
            }
        }
        return values;
    }

    /** The part of the order that makes the process safe, as closing a gate does; empty if it has none. */
    public Optional<Order.Write> stopIn(Order order) {
        if (order instanceof Order.Write write) {
            for (Map.Entry<String, Value> entry : write.values().entrySet()) {
                Optional<Point> point = point(entry.getKey());
                if (point.isPresent() && point.get().isStop(entry.getValue())) {
                    return Optional.of(new Order.Write(Map.ofEntries(entry)));
                }
            }
        }
        return Optional.empty();
    }
}
