/** Bytes to frames and back, for Modbus RTU, Modbus ASCII and the VSE. No I/O and no clock. */
@NullMarked
package dev.meterwire.protocol;

import org.jspecify.annotations.NullMarked;
