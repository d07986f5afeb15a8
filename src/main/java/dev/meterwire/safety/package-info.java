/**
 * What keeps gas safe for longer than one line runs: held values, gates that must still be closed, the failsafes' time,
 * and which instrument is which. All of it runs on the event loop.
 */
@NullMarked
package dev.meterwire.safety;

import org.jspecify.annotations.NullMarked;
