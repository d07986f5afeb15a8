package dev.meterwire.event;

import org.jspecify.annotations.Nullable;

/**
 * An alarm has changed its state. It is stored and delivered like a {@link Result}.
 *
 * @param device the one that it watches
 * @param point the one that it watches; null if it watches whether the device is offline
 * @param message as it was configured
 * @param cause why it is in this state, such as "pressure is 150, above 100"
 * @param value of the point when the state changed, if there was one
 * @param unacknowledged whether it is latched, and stays active until someone acknowledges it
 * @param ts in epoch milliseconds
 */
public record AlarmStatus(
        String id,
        State state,
        Severity severity,
        String device,
        @Nullable String point,
        String message,
        String cause,
        @Nullable Value value,
        boolean unacknowledged,
        long ts)
        implements AgentEvent, Durable {

    /** The device that stands for all alarms, where any are configured. It has a point for each, named by its id. */
    public static final String DEVICE = "alarms";

    /** That device's action, which takes the optional argument {@code alarm}; without it, it is for all. */
    public static final String ACKNOWLEDGE = "acknowledge";

    public enum State implements Keyword {
        ACTIVE,
        CLEAR,
        /** Its point has no value, so nothing can be said. */
        UNKNOWN
    }

    public enum Severity implements Keyword {
        INFO,
        WARNING,
        CRITICAL
    }
}
