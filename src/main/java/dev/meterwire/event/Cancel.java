package dev.meterwire.event;

/**
 * The sender of a command no longer wants it. That ends one that runs for long, such as a ramp; any other goes on.
 *
 * @param ticket the {@link Command}'s
 */
public record Cancel(long ticket) implements Event {}
