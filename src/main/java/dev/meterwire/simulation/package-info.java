/** Puts simulated instruments on a serial port or a TCP port. */
@NullMarked
package dev.meterwire.simulation;

import org.jspecify.annotations.NullMarked;
