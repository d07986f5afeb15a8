/** What every running part needs and none owns: the clock, the event bus, back-off, and logging of faults. */
@NullMarked
package dev.meterwire.runtime;

import org.jspecify.annotations.NullMarked;
