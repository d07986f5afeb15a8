package dev.meterwire.store;

/** One point over a stretch of time, from the {@code count} polls in which it was measured. The mean is over those polls. */
public record Summary(double min, double mean, double max, double first, double last, long count) {}
