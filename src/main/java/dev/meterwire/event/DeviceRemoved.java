package dev.meterwire.event;

/** A reload took the device out of the configuration. */
public record DeviceRemoved(String device) implements DeviceEvent {}
