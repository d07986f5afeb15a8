/**
 * A verticle for each port. {@link dev.meterwire.line.Line} decides whose turn it is, {@code ExchangeRunner} carries one exchange
 * at a time, and {@code Device} turns what its driver returns into events.
 */
@NullMarked
package dev.meterwire.line;

import org.jspecify.annotations.NullMarked;
