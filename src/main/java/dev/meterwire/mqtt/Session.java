package dev.meterwire.mqtt;

import io.vertx.core.Future;

/** One connection to a broker. Its futures fail when it ends. */
public interface Session {
    /**
     * Completes on PUBACK; at QoS 0, once the message is written to the socket. A message at QoS 1 that the broker refuses
     * or leaves unanswered is sent again until it is taken. One that is too large fails with a {@link MessageRefusedException}.
     */
    Future<Void> publish(Message message);

    /**
     * Like {@link #publish}, for a message that a newer one may replace. It is sent once, fails with a {@link MessageRefusedException} if
     * the broker does not take it, and gives way to published messages while the link is limited.
     */
    default Future<Void> offer(Message message) {
        return publish(message);
    }

    /** Completes when the broker has answered something that was sent after everything published so far. */
    Future<Void> roundTrip();

    /** The size to which a payload on this topic should be split or shortened, where it can be. */
    default int roomOn(String topic) {
        return Integer.MAX_VALUE;
    }

    /** Whether a payload of that size will be tried. It may be larger than {@link #roomOn}, where that is only a guess. */
    default boolean fits(String topic, int payloadBytes) {
        return payloadBytes <= roomOn(topic);
    }

    /** Whether a rate limit makes messages wait, so that few should be handed over at a time. */
    default boolean isPaced() {
        return false;
    }

    /** Ends the connection so that the broker sends the will. Another is made after the usual back-off. */
    void abort(String cause);

    /** Like {@link #abort}, but with a DISCONNECT where the session can send one: the format has said its goodbye. */
    default void leave(String cause) {
        abort(cause);
    }
}
