package dev.meterwire.store;

import dev.meterwire.event.Durable;

/** An event and its place in its lane. Ids rise by one, and are never used again. */
public record Entry(long id, Durable event) {}
