package dev.meterwire.event;

/** A reload took the alarm out of the configuration. */
public record AlarmRemoved(String id) implements AgentEvent {}
