package dev.meterwire.line.link;

import dev.meterwire.protocol.Bytes;
import dev.meterwire.runtime.Clock;
import io.vertx.core.net.NetSocket;
import java.util.Arrays;
import java.util.function.Consumer;

/** One connection from a modem. It collects what the caller says until a line takes it. */
final class Call {
    private static final int LONGEST_GREETING = 2 * Greeting.LONGEST;

    private final NetSocket socket;
    private final String caller;
    private byte[] said = new byte[0];
    private boolean greeted;
    private Consumer<byte[]> onBytes = bytes -> {};
    private Runnable onEnd = () -> {};

    Call(NetSocket socket) {
        this.socket = socket;
        this.caller = socket.remoteAddress().hostAddress();
        socket.setWriteQueueMaxSize(Sockets.WRITE_QUEUE_BYTES)
                .handler(buffer -> received(buffer.getBytes()))
                .exceptionHandler(failure -> socket.close())
                .closeHandler(closed -> onEnd.run());
    }

    /** Its IP address. */
    String caller() {
        return caller;
    }

    byte[] said() {
        return said;
    }

    /** Makes the first bytes of what it has said its whole greeting, which is kept in case its line is restarted. */
    void endGreeting(int length) {
        said = Arrays.copyOf(said, length);
        greeted = true;
    }

    /** Replaces the handlers for the bytes that come and for the caller's hanging up. */
    void handle(Consumer<byte[]> bytes, Runnable end) {
        onBytes = bytes;
        onEnd = end;
    }

    void send(byte[] frame, Clock clock, long notBefore) {
        Sockets.send(socket, frame, clock, notBefore);
    }

    void hangUp() {
        handle(bytes -> {}, () -> {});
        socket.close();
    }

    private void received(byte[] bytes) {
        if (!greeted) {
            said = Bytes.join(said, Arrays.copyOf(bytes, Math.min(bytes.length, LONGEST_GREETING - said.length)));
        }
        onBytes.accept(bytes);
    }
}
