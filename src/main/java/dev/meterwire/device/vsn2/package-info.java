/** The VSN-2 water-cut meter. */
@NullMarked
package dev.meterwire.device.vsn2;

import org.jspecify.annotations.NullMarked;
