package dev.meterwire.runtime;

import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Order;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Checks the values of a command against what a device has, and what its configuration allows. */
public final class CommandValues {
    private CommandValues() {}

    /**
     * For a device that has no actions.
     *
     * @throws Rejection with the first thing that is wrong
     */
    public static Map<String, Value> accept(DeviceMeta meta, Order order) {
        if (order instanceof Order.Write write) {
            return accept(meta.device(), meta.description(), write, meta::allows);
        }
        throw new Rejection(Reason.UNKNOWN_POINT, meta.device() + " has no actions");
    }

    /**
     * Gives each value its point's type.
     *
     * @throws Rejection with the first thing that is wrong
     */
    public static Map<String, Value> accept(
            String device, Description known, Order.Write write, Predicate<Point> allowed) {
        if (write.values().isEmpty()) {
            throw new Rejection(Reason.MALFORMED, "the command sets nothing");
        }
        Map<String, Value> values = new LinkedHashMap<>();
        write.values().forEach((name, sent) -> {
            Point point = known.point(name)
                    .orElseThrow(() -> unknown(
                            device,
                            "point",
                            name,
                            known.points().stream().filter(Point::settable).map(Point::name)));
            if (!allowed.test(point)) {
                throw point.settable()
                        ? notAllowed(name)
                        : new Rejection(Reason.NOT_WRITABLE, name + " can only be read");
            }
            values.put(name, point.accept(sent));
        });
        return values;
    }

    public static Rejection notAllowed(String name) {
        return new Rejection(Reason.NOT_WRITABLE, name + " is not in this device's 'writable' list");
    }

    /** @param what "point" or "action" */
    public static Rejection unknown(String device, String what, String name, Stream<String> names) {
        return new Rejection(
                Reason.UNKNOWN_POINT,
                device + " has no " + what + " " + Typed.quote(name) + Words.suggestion(name, names.toList()));
    }
}
