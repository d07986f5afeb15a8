/** The format {@code thingsboard}: the agent as a gateway in ThingsBoard's MQTT gateway API. */
@NullMarked
package dev.meterwire.mqtt.thingsboard;

import org.jspecify.annotations.NullMarked;
