package dev.meterwire.store;

import java.util.List;

/**
 * A stretch of a lane.
 *
 * @param through the id up to which there is nothing else; entries before it may have been dropped
 */
public record Page(List<Entry> entries, long through) {}
