package dev.meterwire.safety;

import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Value;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Values that are written to a device, written again whenever it shows others, and defended against commands.
 *
 * @param origin who holds them; a device has one hold for each
 * @param values typed and checked already, since they need neither {@code writable} nor {@code limits}
 * @param refusal what a command against them is told
 * @param written is told how each attempt to write them has ended
 */
public record Hold(String device, Origin origin, Map<String, Value> values, String refusal, Consumer<Outcome> written) {
    public Hold(String device, Origin origin, Map<String, Value> values, String refusal) {
        this(device, origin, values, refusal, outcome -> {});
    }

    /** The command that writes them. Its id names the holder. */
    public Command command() {
        return Command.of(device, new Order.Write(values), origin)
                .withId(origin.name().isEmpty() ? origin.kind().keyword() : origin.name());
    }

    /** The points to which it gives another value than these do. */
    public List<String> contradicted(Map<String, Value> others) {
        return values.keySet().stream()
                .filter(point -> others.containsKey(point) && !Objects.equals(others.get(point), values.get(point)))
                .toList();
    }

    Hold without(Collection<String> points) {
        Map<String, Value> rest = new LinkedHashMap<>(values);
        rest.keySet().removeAll(points);
        return new Hold(device, origin, rest, refusal, written);
    }
}
