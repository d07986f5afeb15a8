package dev.meterwire.line.link;

import dev.meterwire.protocol.SerialFormat;
import io.vertx.core.Future;

/** The byte transport of a line: a serial port or a network connection. It is used from one thread, and calls its listener on that thread. */
public interface Link {
    interface Listener {
        /** @param at when the bytes arrived, on the monotonic clock */
        void received(byte[] bytes, long at);

        /** The link is gone, and must be closed before it is opened again. */
        void lost(String cause);

        /** The link could not be opened, or was lost, and can be opened now. */
        default void available() {}
    }

    /** Fails with a message that says why, and what to do about it. */
    Future<Void> open(Listener listener);

    /** Sends the frame as soon after a moment on the monotonic clock as it can, and never before. */
    void send(byte[] frame, SerialFormat format, long notBefore);

    /** A hint that the listener has no use for fewer bytes than this. They may be gathered for a few milliseconds. */
    default void expect(int bytes) {}

    Future<Void> close();

    /** Says that it will not be opened again. An opening that is waiting fails. It must still be closed. */
    default void release() {}

    /** Whether there is a network between the agent and the wire, on which a connection can die unseen. */
    boolean isRemote();

    /** Whether the format that is given with a frame is set on the wire. */
    default boolean canRetune() {
        return !isRemote();
    }

    /** Sets the port up again before the next frame, in case another program has changed its settings. */
    default void restoreSettings() {}
}
