/**
 * Mixers and alarms. Both appear as devices, so that every platform, the console and history show them, and both act
 * through the {@link dev.meterwire.safety.Holds}. All of it runs on the event loop.
 */
@NullMarked
package dev.meterwire.process;

import org.jspecify.annotations.NullMarked;
