package dev.meterwire.event;

/**
 * The platform behind a broker, such as a Sparkplug primary host, came online or went offline. While it is online and
 * its broker may command, that counts as a continuous {@link Heartbeat} for all devices.
 */
public record HostStatus(String broker, boolean online) implements AgentEvent {}
