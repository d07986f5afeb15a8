/** Bytes to and from a serial port or a serial device server. Nothing here knows of frames. */
@NullMarked
package dev.meterwire.line.link;

import org.jspecify.annotations.NullMarked;
