package dev.meterwire.mqtt;

import io.vertx.core.Future;

/** One connection to a broker. Its futures fail when it ends. */
public interface Session {
    /** Completes on PUBACK; at QoS 0, once the message is written to the socket. */
    Future<Void> publish(Message message);

    /** Completes when the broker has answered something that was sent after everything so far. */
    Future<Void> roundTrip();

    /** Ends the connection so that the broker sends the will. Another is made after the usual back-off. */
    void abort(String cause);

    /** Like {@link #abort}, but with a DISCONNECT where the session can send one: the format has said its goodbye. */
    default void leave(String cause) {
        abort(cause);
    }
}
