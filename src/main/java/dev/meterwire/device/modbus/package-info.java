/** Any other Modbus instrument, described by a YAML profile. */
@NullMarked
package dev.meterwire.device.modbus;

import org.jspecify.annotations.NullMarked;
