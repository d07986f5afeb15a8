package dev.meterwire.event;

import java.util.Map;

/**
 * The one answer to a command, and its audit record.
 *
 * @param before the last known values of the points that the command set
 */
public record Result(Command command, Outcome outcome, Map<String, Value> before, long ts) implements Event, Durable {
    public Result {
        before = Ordered.copyOf(before);
    }

    public Result(Command command, Outcome outcome, long ts) {
        this(command, outcome, Map.of(), ts);
    }
}
