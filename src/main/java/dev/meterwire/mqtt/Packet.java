package dev.meterwire.mqtt;

import io.netty.buffer.ByteBufUtil;
import io.vertx.core.Promise;

/** A message on its way to the broker. */
final class Packet {
    /** The fixed header, the topic's length, the packet id and MQTT 5's properties, at their longest. */
    private static final int FRAMING = 17;

    private static final byte[] NO_CORRELATION = {};

    final Message message;
    final byte[] correlation;
    /** Whether it is sent again until the broker takes it. */
    final boolean insistent;

    final int size;
    final Promise<Void> taken = Promise.promise();
    /** Its place among the connection's messages. */
    long place;
    /** Its place among the connection's writes, when it was last written. */
    long write;

    long writtenAt;
    int timesLost;
    /** Whether it has been tried again after a refusal. */
    boolean retried;

    Packet(Message message, boolean insistent) {
        this(message, insistent, NO_CORRELATION);
    }

    Packet(Message message, boolean insistent, byte[] correlation) {
        this.message = message;
        this.insistent = insistent;
        this.correlation = correlation;
        this.size = sizeOf(message.topic(), message.payload().length + correlation.length);
    }

    static int sizeOf(String topic, int payloadBytes) {
        return FRAMING + ByteBufUtil.utf8Bytes(topic) + payloadBytes;
    }

    String topic() {
        return message.topic();
    }

    String describe() {
        return "a message of " + size + " bytes on " + describeTopic();
    }

    /** Fit for a log, though it may hold a sender's text. */
    String describeTopic() {
        return topic().substring(0, Math.min(topic().length(), 200)).replaceAll("\\p{C}", "?");
    }
}
