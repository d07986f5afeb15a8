/** A Moquette broker inside the agent, for a site or a demonstration that has none of its own. */
@NullMarked
package dev.meterwire.mqtt.embedded;

import org.jspecify.annotations.NullMarked;
