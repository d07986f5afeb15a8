package dev.meterwire.store;

import dev.meterwire.event.Value;

/** A flag, choice or text took a new value, or lost its value to a fault. */
public record StateChange(long ts, String point, Value value) {}
