/** Events to JSON, and JSON to commands: the payloads that MQTT, HTTP and the command line share. */
@NullMarked
package dev.meterwire.json;

import org.jspecify.annotations.NullMarked;
