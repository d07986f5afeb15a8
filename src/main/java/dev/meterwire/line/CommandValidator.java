package dev.meterwire.line;

import dev.meterwire.device.Task;
import dev.meterwire.event.Action;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.CommandValues;
import java.util.Map;

/** Checks a command whole against what its device has and the configuration allows, and has the driver plan it. */
final class CommandValidator {
    private CommandValidator() {}

    /** @throws Rejection with the first thing that is wrong */
    static Task plan(Device device, Order order, Origin origin, boolean evenIfOffline) {
        DeviceMeta meta = device.meta();
        Description catalogue = device.config().blueprint().catalogue();
        Description known = meta.identified()
                ? meta.description()
                : device.config().access().apply(catalogue);
        if (order instanceof Order.Write write) {
            // A mixer has a `writable` of its own, but keeps to its components' limits.
            Map<String, Value> values = CommandValues.accept(
                    device.id(), known, write, origin.kind() == Origin.Kind.MIXER ? Point::settable : meta::allows);
            requireOnline(device, evenIfOffline);
            return device.driver().write(values);
        }
        if (order instanceof Order.Run run) {
            Action action = permitted(meta, known, run.action(), origin);
            Map<String, Value> arguments = action.accept(run.arguments());
            // Commissioning is how a silent device is brought back, and a person at the cabinet may ask a silent one.
            requireOnline(device, origin.kind() == Origin.Kind.COMMAND_LINE && action.effect() != Action.Effect.WRITES);
            return device.driver().run(action.name(), arguments);
        }
        Order.Unreadable unreadable = (Order.Unreadable) order;
        throw new Rejection(unreadable.reason(), unreadable.message());
    }

    /** Held values were checked with the configuration, and need neither {@code writable} nor {@code limits}. */
    static Task planHeld(Device device, Map<String, Value> values, boolean evenIfOffline) {
        requireOnline(device, evenIfOffline);
        return device.driver().write(values);
    }

    private static Action permitted(DeviceMeta meta, Description known, String name, Origin origin) {
        Action action = known.action(name)
                .orElseThrow(() -> CommandValues.unknown(
                        meta.device(), "action", name, known.actions().stream().map(Action::name)));
        if (action.effect() == Action.Effect.COMMISSIONS) {
            if (origin.kind() != Origin.Kind.COMMAND_LINE) {
                throw new Rejection(
                        Reason.NOT_WRITABLE,
                        name + " can cut the agent off from the device, so only the command line offers it");
            }
        } else if (!meta.allows(action)) {
            throw CommandValues.notAllowed(name);
        }
        return action;
    }

    private static void requireOnline(Device device, boolean exempt) {
        if (!exempt && !device.isOnline()) {
            throw new Rejection(Reason.OFFLINE, device.id() + " is offline: " + device.offlineReason());
        }
    }
}
