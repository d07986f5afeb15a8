/** The format {@code json}: plain topics under one prefix, for dashboards, historians and custom code. */
@NullMarked
package dev.meterwire.mqtt.json;

import org.jspecify.annotations.NullMarked;
