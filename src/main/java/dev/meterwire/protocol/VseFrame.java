package dev.meterwire.protocol;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Optional;

/**
 * A message of the VSE water meter. On the wire: length, device type, serial number (low byte first), command, data,
 * and a byte that makes the whole frame sum to zero.
 */
public record VseFrame(int type, int serial, int command, byte[] data) {
    /** The device type of the VSE and VSE M. Discovery is sent to type 0. */
    public static final int METER = 230;

    /** The length of a frame without data. */
    public static final int OVERHEAD = 6;

    public byte[] encode() {
        byte[] bytes = ByteBuffer.allocate(OVERHEAD + data.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put((byte) (OVERHEAD + data.length))
                .put((byte) type)
                .putShort((short) serial)
                .put((byte) command)
                .put(data)
                .array();
        bytes[bytes.length - 1] = (byte) -Bytes.sum(bytes, 0, bytes.length);
        return bytes;
    }

    /** The message, if these bytes are exactly one frame with a good sum. */
    public static Optional<VseFrame> decode(byte[] bytes, int offset, int length) {
        if (length < OVERHEAD || (bytes[offset] & 0xFF) != length || Bytes.sum(bytes, offset, length) != 0) {
            return Optional.empty();
        }
        return Optional.of(new VseFrame(
                bytes[offset + 1] & 0xFF,
                (bytes[offset + 2] & 0xFF) | (bytes[offset + 3] & 0xFF) << 8,
                bytes[offset + 4] & 0xFF,
                Arrays.copyOfRange(bytes, offset + 5, offset + length - 1)));
    }
}
