/** Turns a register table, or Home Assistant's Modbus configuration, into a profile. */
@NullMarked
package dev.meterwire.importer;

import org.jspecify.annotations.NullMarked;
