package dev.meterwire.mqtt;

import io.netty.handler.codec.mqtt.MqttProperties;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A message from the broker, with what the connection knows about it.
 *
 * @param message marked as retained only if the broker replayed it at our subscription
 * @param flagged whether it carries the retain flag, which in MQTT 5 a live message does too
 * @param delay how long the link may have held it up
 */
record Incoming(Message message, boolean flagged, Duration delay, MqttProperties properties) {
    /** What was left of its MQTT 5 message expiry when the broker sent it; null if it has none. */
    @Nullable
    Duration life() {
        return properties.getProperty(MqttProperties.PUBLICATION_EXPIRY_INTERVAL)
                        instanceof MqttProperties.IntegerProperty seconds
                ? Duration.ofSeconds(Integer.toUnsignedLong(seconds.value()))
                : null;
    }

    Optional<String> responseTopic() {
        return properties.getProperty(MqttProperties.RESPONSE_TOPIC) instanceof MqttProperties.StringProperty topic
                ? Optional.of(topic.value())
                : Optional.empty();
    }

    /** Empty if it has none. */
    byte[] correlation() {
        return properties.getProperty(MqttProperties.CORRELATION_DATA) instanceof MqttProperties.BinaryProperty data
                ? data.value()
                : new byte[0];
    }
}
