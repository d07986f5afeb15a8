/**
 * The durable log, its cursors and the history. {@link dev.meterwire.store.Store} is the only way to write, and
 * {@link dev.meterwire.store.History} reads.
 *
 * <p>A commit is an append to the {@code Journal}, by the {@code Committer}. From time to time {@code JournalTransfer}
 * empties the journal into a SQLite database, on another thread. Whoever reads joins the two.
 */
@NullMarked
package dev.meterwire.store;

import org.jspecify.annotations.NullMarked;
