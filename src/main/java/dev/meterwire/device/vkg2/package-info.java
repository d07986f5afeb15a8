/**
 * The VKG-2 gas volume computer. {@code Vkg2Client} knows what one instrument is and reads its arrays; {@code Collector}
 * is where archive collection starts.
 */
@NullMarked
package dev.meterwire.device.vkg2;

import org.jspecify.annotations.NullMarked;
