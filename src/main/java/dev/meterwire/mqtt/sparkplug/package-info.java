/** The format {@code sparkplug}: the agent as a Sparkplug B 3.0 edge node, and each instrument as its device. */
@NullMarked
package dev.meterwire.mqtt.sparkplug;

import org.jspecify.annotations.NullMarked;
