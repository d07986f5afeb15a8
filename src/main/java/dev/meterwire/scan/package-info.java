/** Finding serial ports, and the instruments on them. Nothing here can change an instrument. */
@NullMarked
package dev.meterwire.scan;

import org.jspecify.annotations.NullMarked;
