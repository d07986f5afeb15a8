package dev.meterwire.event;

import java.util.Set;

/**
 * A device as this agent offers it.
 *
 * @param identified whether the instrument has answered yet; until then the description holds only what is certain
 * @param description with the ranges and choices as the configuration narrows them
 * @param writable the points and actions that the configuration allows to be written or run
 */
public record DeviceMeta(
        String device, String line, String model, boolean identified, Description description, Set<String> writable)
        implements DeviceEvent {
    public DeviceMeta {
        writable = Set.copyOf(writable);
    }

    public boolean allows(Point point) {
        return point.settable() && writable.contains(point.name());
    }

    /** Whether a broker or the console may run the action. */
    public boolean allows(Action action) {
        return action.effect() == Action.Effect.READS
                || (action.effect() == Action.Effect.WRITES && writable.contains(action.name()));
    }
}
