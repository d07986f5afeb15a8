package dev.meterwire.device;

import dev.meterwire.event.Description;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;

/**
 * Speaks to one instrument. It does no I/O of its own: it asks a {@link Channel} for exchanges, one at a time, and all
 * of it runs on its line's thread.
 */
public interface Driver {
    /**
     * The instrument as far as it is known. The line publishes it again whenever another instance is returned, so
     * return the same one until something changes.
     */
    Description describe();

    /** Reads what the instrument is. Called before the first poll, and again after the device was offline. */
    Future<Void> identify(Channel channel);

    /** Whether its identity has a {@code serial_number}, by which swapped cables are noticed. */
    default boolean hasSerialNumber() {
        return false;
    }

    /** Reads the identity's {@code serial_number} again, for an instrument that has stayed online. */
    default Future<Void> readSerialNumber(Channel channel) {
        return identify(channel);
    }

    /** Takes one reading, without changing the instrument. */
    Future<Map<String, Value>> poll(Channel channel);

    /** Work for the line's spare time. Each is first run when the device comes online. */
    default List<Chore> chores() {
        return List.of();
    }

    /**
     * Plans a write. The values are of settable points, typed and in range.
     *
     * @throws Rejection if they cannot be written together
     */
    default Task write(Map<String, Value> values) {
        throw new Rejection(Reason.NOT_WRITABLE, "this instrument has nothing to write");
    }

    /** Whether both values can be in force at once. If not, a hold of the one refuses the other. */
    default boolean canHoldTogether(Map.Entry<String, Value> one, Map.Entry<String, Value> other) {
        return !one.getKey().equals(other.getKey()) || one.getValue().equals(other.getValue());
    }

    /**
     * Plans one of the described actions. The arguments are typed and in range.
     *
     * @throws Rejection if it cannot be run
     */
    default Task run(String action, Map<String, Value> arguments) {
        throw new Rejection(Reason.UNKNOWN_POINT, "this instrument has no actions");
    }
}
