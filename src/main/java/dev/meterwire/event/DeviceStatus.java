package dev.meterwire.event;

import org.jspecify.annotations.Nullable;

/** A device came online or went offline; {@code reason} says why it is offline. */
public record DeviceStatus(
        String device, boolean online, @Nullable String reason, long ts) implements DeviceEvent {}
