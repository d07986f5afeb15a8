/**
 * The durable log and its cursors, in SQLite. {@link dev.meterwire.store.Store} is the only way in; everything behind
 * it runs on one thread of its own.
 */
@NullMarked
package dev.meterwire.store;

import org.jspecify.annotations.NullMarked;
