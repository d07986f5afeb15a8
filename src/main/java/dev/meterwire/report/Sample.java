package dev.meterwire.report;

/**
 * What a counter showed at one moment.
 *
 * @param ts in epoch milliseconds
 */
record Sample(long ts, double value) {}
