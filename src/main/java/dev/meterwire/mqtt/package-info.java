/**
 * A verticle for each broker: one session and delivery core. What is said over the session is a
 * {@link dev.meterwire.mqtt.Format}'s business, and each format has a folder below this one.
 */
@NullMarked
package dev.meterwire.mqtt;

import org.jspecify.annotations.NullMarked;
