/** The AZhK-3122.P.I two-channel conductivity analyzer. */
@NullMarked
package dev.meterwire.device.azhk3122;

import org.jspecify.annotations.NullMarked;
