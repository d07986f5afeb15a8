/** The RRG-12 mass-flow controller. */
@NullMarked
package dev.meterwire.device.rrg12;

import org.jspecify.annotations.NullMarked;
