package dev.meterwire.event;

/**
 * A command on its way to the line that has its device.
 *
 * @param deadline on the monotonic clock: a command that is not on the wire by then has expired, and only a stop in
 *     it is still written
 * @param repeat whether it was run before, so that only a stop in it may be run again
 */
public record Dispatch(String line, Command command, long deadline, boolean repeat) implements Event {}
