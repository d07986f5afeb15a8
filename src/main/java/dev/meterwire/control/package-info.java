/** How the command line reaches a device: through the running agent if that holds its port, or else directly. */
@NullMarked
package dev.meterwire.control;

import org.jspecify.annotations.NullMarked;
