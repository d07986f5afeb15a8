package dev.meterwire.protocol;

/** The Modbus RTU checksum: polynomial A001h, reflected, starting from FFFFh, sent low byte first. */
final class Crc16 {
    private static final char[] TABLE = new char[256];

    static {
        for (int index = 0; index < TABLE.length; index++) {
            int crc = index;
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc >>> 1) ^ ((crc & 1) * 0xA001);
            }
            TABLE[index] = (char) crc;
        }
    }

    private Crc16() {}

    /** Over a frame with its checksum, this is zero. */
    static int of(byte[] bytes, int offset, int length) {
        int crc = 0xFFFF;
        for (int at = offset; at < offset + length; at++) {
            crc = (crc >>> 8) ^ TABLE[(crc ^ bytes[at]) & 0xFF];
        }
        return crc;
    }
}
