package dev.meterwire.mqtt;

/**
 * An MQTT message.
 *
 * @param acknowledged QoS 1 rather than 0
 * @param retained on a message that arrives: the broker replayed it from its store
 */
public record Message(String topic, byte[] payload, boolean acknowledged, boolean retained) {
    public static Message of(String topic, byte[] payload) {
        return new Message(topic, payload, true, false);
    }

    public static Message retained(String topic, byte[] payload) {
        return new Message(topic, payload, true, true);
    }
}
