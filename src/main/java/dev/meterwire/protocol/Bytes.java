package dev.meterwire.protocol;

import java.nio.ByteBuffer;
import java.util.HexFormat;

/** Small pieces of byte handling that frames and drivers share. */
public final class Bytes {
    private static final HexFormat HEX = HexFormat.ofDelimiter(" ").withUpperCase();

    private Bytes() {}

    /** Sixteen-bit words, high byte first. */
    public static byte[] words(int... words) {
        ByteBuffer bytes = ByteBuffer.allocate(2 * words.length);
        for (int word : words) {
            bytes.putShort((short) word);
        }
        return bytes.array();
    }

    /** The unsigned word with that index, high byte first. */
    public static int word(byte[] bytes, int index) {
        return (bytes[2 * index] & 0xFF) << 8 | (bytes[2 * index + 1] & 0xFF);
    }

    public static boolean bit(int word, int bit) {
        return (word >> bit & 1) != 0;
    }

    /** The bytes after their count in one byte, as replies to reads carry them. */
    public static byte[] counted(byte[] bytes) {
        return join(new byte[] {(byte) bytes.length}, bytes);
    }

    public static byte[] join(byte[] first, byte[] second) {
        return ByteBuffer.allocate(first.length + second.length)
                .put(first)
                .put(second)
                .array();
    }

    /** Like "01 03 00 02". */
    public static String hex(byte[] bytes) {
        return HEX.formatHex(bytes);
    }

    /** The sum modulo 256. */
    static int sum(byte[] bytes, int offset, int length) {
        int sum = 0;
        for (int at = offset; at < offset + length; at++) {
            sum += bytes[at];
        }
        return sum & 0xFF;
    }
}
