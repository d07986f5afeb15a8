package dev.meterwire.event;

import org.jspecify.annotations.Nullable;

/**
 * A control program has shown that it is alive, through a broker that may command.
 *
 * @param device null if it speaks for all devices
 */
public record Heartbeat(@Nullable String device) implements AgentEvent {}
