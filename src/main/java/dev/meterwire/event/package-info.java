/** The immutable vocabulary that the other packages speak: readings, status, commands, results and points. */
@NullMarked
package dev.meterwire.event;

import org.jspecify.annotations.NullMarked;
