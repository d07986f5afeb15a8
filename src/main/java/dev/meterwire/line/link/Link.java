package dev.meterwire.line.link;

import dev.meterwire.protocol.SerialFormat;
import io.vertx.core.Future;

/** One way to a line's wire. It is used from one thread, and calls its listener on that thread. */
public interface Link {
    interface Listener {
        /** @param at when the bytes arrived, on the monotonic clock */
        void received(byte[] bytes, long at);

        /** The link is gone, and must be closed before it is opened again. */
        void lost(String cause);
    }

    /** Fails with a message that says why, and what to do about it. */
    Future<Void> open(Listener listener);

    /** Sends the frame as soon after a moment on the monotonic clock as it can, and never before. */
    void send(byte[] frame, SerialFormat format, long notBefore);

    /** A hint that the listener has no use for fewer bytes than this. They may be gathered for a few milliseconds. */
    default void expect(int bytes) {}

    Future<Void> close();

    /** Whether there is a network between us and the wire: then the format is not ours to set, and it can die unseen. */
    boolean isRemote();
}
