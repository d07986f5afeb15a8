package dev.meterwire.line.link;

import dev.meterwire.runtime.Clock;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetSocket;

/** Sending frames on a TCP connection, whichever end opened it. */
final class Sockets {
    static final int WRITE_QUEUE_BYTES = 4096;

    private Sockets() {}

    /** Sends at a moment on the monotonic clock, or at once if that has passed. */
    static void send(NetSocket socket, byte[] frame, Clock clock, long notBefore) {
        if (notBefore - clock.nanos() > 0) {
            clock.at(notBefore, () -> write(socket, frame));
        } else {
            write(socket, frame);
        }
    }

    private static void write(NetSocket socket, byte[] frame) {
        // A frame that cannot leave now must not leave later, when nobody waits for its reply.
        if (!socket.writeQueueFull()) {
            socket.write(Buffer.buffer(frame));
        }
    }
}
