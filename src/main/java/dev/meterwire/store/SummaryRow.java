package dev.meterwire.store;

import java.util.Map;

/**
 * The summaries of one step, for the points that were measured in it.
 *
 * @param ts when the step begins, in epoch milliseconds
 */
public record SummaryRow(long ts, Map<String, Summary> values) {}
