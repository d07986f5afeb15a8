package dev.meterwire.device;

import dev.meterwire.event.Action;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * What the configuration allows to be done to one device.
 *
 * @param writable the names of the points and actions that may be written or run
 * @param limited the points, and {@code action.argument}s, whose range or choices are narrowed; a bound that is not
 *     given is infinite
 */
public record Access(Set<String> writable, Map<String, Point> limited) {
    public static final Key<Node> WRITABLE = Key.of(
                    "writable",
                    ValueType.either(ValueType.flag(), ValueType.listOf(ValueType.text()))
                            .readBy(node -> node),
                    "The points and actions that [commands](commands.md#allowing) may write or run, or `true` for all.")
            .whenAbsent("nothing");
    public static final Key<Section> LIMITS = Key.of(
            "limits",
            ValueType.mapOf(ValueType.any()).readBy(Node::section),
            "For each point, the `min` and `max`, or the list of choices, that a command may set.");

    public Access {
        writable = Set.copyOf(writable);
        limited = Map.copyOf(limited);
    }

    /** Reads a device's {@code writable} and {@code limits}. */
    public static Access read(Section device, Blueprint blueprint) {
        return read(device, blueprint.catalogue(), blueprint::completeLimits);
    }

    /** The same for what has no driver, such as a mixer. */
    public static Access read(Section device, Description catalogue) {
        return read(device, catalogue, limited -> limited);
    }

    private static Access read(
            Section device, Description catalogue, UnaryOperator<Map<String, Point>> completeLimits) {
        Map<String, Point> limited = new HashMap<>();
        LIMITS.get(device)
                .entries()
                .forEach((name, limit) -> limited.put(name, narrow(settable(catalogue, name, limit), limit)));
        Set<String> writable =
                WRITABLE.find(device).map(node -> writable(node, catalogue)).orElse(Set.of());
        try {
            return new Access(writable, completeLimits.apply(limited));
        } catch (Rejection contradiction) {
            throw LIMITS.node(device).error(Words.cause(contradiction));
        }
    }

    /** The settable point of that name, or an error at the node that names it. */
    public static Point settable(Description catalogue, String name, Node where) {
        return catalogue
                .point(name)
                .filter(Point::settable)
                .orElseThrow(() -> notSettable(where, name, settableNames(catalogue)));
    }

    /** The description as the limits narrow it. */
    public Description apply(Description description) {
        if (limited.isEmpty()) {
            return description;
        }
        List<Point> points = description.points().stream()
                .map(point -> point.settable() ? narrowed(point.name(), point) : point)
                .toList();
        return new Description(
                description.identity(),
                points,
                description.actions().stream().map(this::narrowed).toList());
    }

    private Action narrowed(Action action) {
        List<Point> arguments = action.arguments().stream()
                .map(argument -> narrowed(action.name() + "." + argument.name(), argument))
                .toList();
        return new Action(
                action.name(), action.effect(), arguments, action.required(), action.risky(), action.description());
    }

    private Point narrowed(String key, Point point) {
        Point limit = limited.get(key);
        if (limit == null) {
            return point;
        }
        return point.range(Math.max(point.min(), limit.min()), Math.min(point.max(), limit.max()))
                .withChoices(limit.choices());
    }

    private static Set<String> writable(Node node, Description catalogue) {
        Set<String> possible = settableNames(catalogue);
        catalogue.actions().stream()
                .filter(action -> action.effect() == Action.Effect.WRITES)
                .forEach(action -> possible.add(action.name()));
        Optional<Boolean> all = node.isScalar() ? Typed.flag(node.text()) : Optional.empty();
        if (all.isPresent()) {
            return all.get() ? possible : Set.of();
        }
        Set<String> names = new HashSet<>();
        for (Node item : node.list()) {
            for (String name : item.word().split("[,\\s]+", -1)) {
                Optional<Action> action = catalogue.action(name);
                if (action.isPresent() && action.get().effect() == Action.Effect.COMMISSIONS) {
                    throw item.error(name + " is offered on the command line only, and needs no entry here");
                }
                if (!possible.contains(name) && action.isEmpty()) {
                    throw notSettable(item, name, possible);
                }
                names.add(name);
            }
        }
        return names;
    }

    private static Point narrow(Point point, Node limit) {
        if (point.isNumeric()) {
            Section range = limit.section().allow("min", "max");
            double min = bound(range, "min", point, Double.NEGATIVE_INFINITY);
            double max = bound(range, "max", point, Double.POSITIVE_INFINITY);
            if (min > max) {
                throw limit.error("min is above max");
            }
            return point.range(min, max);
        }
        if (point.type() != Point.Type.ENUM) {
            throw limit.error("only a number's range or an enumeration's choices can be limited");
        }
        List<String> choices = limit.list().stream()
                .map(choice -> choice.oneOf(point.choices()))
                .distinct()
                .toList();
        if (choices.isEmpty()) {
            throw limit.error("list the choices to allow, of " + String.join(", ", point.choices()));
        }
        if (point.stopChoice() != null && !choices.contains(point.stopChoice())) {
            throw limit.error("'" + point.stopChoice() + "' makes the process safe, so it must stay in the list");
        }
        return point.withChoices(choices);
    }

    private static double bound(Section range, String key, Point point, double otherwise) {
        return range.find(key)
                .map(node -> node.valueOf(point).number().orElseThrow())
                .orElse(otherwise);
    }

    private static Set<String> settableNames(Description catalogue) {
        return catalogue.points().stream()
                .filter(Point::settable)
                .map(Point::name)
                .collect(Collectors.toCollection(HashSet::new));
    }

    private static ConfigException notSettable(Node where, String name, Set<String> possible) {
        return where.error(
                possible.isEmpty()
                        ? "this model has nothing that can be written"
                        : Typed.quote(name) + " cannot be written on this device" + Words.suggestion(name, possible));
    }
}
