package dev.meterwire.event;

import org.jspecify.annotations.Nullable;

/**
 * A broker was connected or lost.
 *
 * @param commands whether commands can arrive through it now
 * @param fault what is wrong, if anything is
 * @param since when the change happened, on the monotonic clock; a silent link died before it was noticed
 */
public record BrokerStatus(
        String broker,
        boolean connected,
        boolean commands,
        @Nullable String fault,
        long since) implements AgentEvent {}
