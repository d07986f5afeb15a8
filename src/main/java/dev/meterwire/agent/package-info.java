/** Wires the parts together into a running agent, and takes them apart again. */
@NullMarked
package dev.meterwire.agent;

import org.jspecify.annotations.NullMarked;
