package dev.meterwire.store;

import org.jspecify.annotations.Nullable;

/**
 * A stretch of time in which the wall clock ran evenly. One begins with each start of the agent and each step of the
 * clock. Rows of history name theirs, so that a step can move those of this run and no others.
 *
 * @param id rises by one
 * @param step what began it; null for a start
 * @param movesHistory whether the step also applies to history that has left the journal
 */
record Epoch(long id, @Nullable ClockStep step, boolean movesHistory) {}
