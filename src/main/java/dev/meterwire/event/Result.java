package dev.meterwire.event;

import java.util.Map;

/**
 * The one answer to a command, and its audit record.
 *
 * @param before the last known values of the points that the command set
 */
public record Result(Command command, Outcome outcome, Map<String, Value> before, long ts) implements Event, Durable {
    public Result {
        before = OrderedMaps.copyOf(before);
        // What was rejected can be any rubbish of any size, and results are queued and kept by the thousand.
        command = outcome.status() == Outcome.Status.REJECTED ? command.abridged() : command;
    }

    public Result(Command command, Outcome outcome, long ts) {
        this(command, outcome, Map.of(), ts);
    }
}
