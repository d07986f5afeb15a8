package dev.meterwire.control;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** JSON messages over the socket, each after its length. One thread may receive while another sends. */
final class FramedSocket implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FramedSocket.class);

    private final SocketChannel channel;
    private final int longestIncoming;

    FramedSocket(SocketChannel channel, int longestIncoming) {
        this.channel = channel;
        this.longestIncoming = longestIncoming;
    }

    void send(byte[] bytes) throws IOException {
        ByteBuffer frame = ByteBuffer.allocate(Integer.BYTES + bytes.length)
                .putInt(bytes.length)
                .put(bytes)
                .flip();
        while (frame.hasRemaining()) {
            channel.write(frame);
        }
    }

    byte[] receive() throws IOException {
        int length = ByteBuffer.wrap(read(Integer.BYTES)).getInt();
        if (length < 0 || length > longestIncoming) {
            throw new IOException("a message of " + length + " bytes is beyond the limit of " + longestIncoming);
        }
        return read(length);
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            LOG.debug("the control socket cannot be closed", e);
        }
    }

    private byte[] read(int length) throws IOException {
        byte[] bytes = new byte[length];
        ByteBuffer rest = ByteBuffer.wrap(bytes);
        while (rest.hasRemaining()) {
            if (channel.read(rest) < 0) {
                throw new EOFException("the other end has closed the connection");
            }
        }
        return bytes;
    }
}
