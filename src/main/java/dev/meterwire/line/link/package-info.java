/** Bytes to and from a serial port, a server on the network, or a modem that calls in. Nothing here knows of frames. */
@NullMarked
package dev.meterwire.line.link;

import org.jspecify.annotations.NullMarked;
