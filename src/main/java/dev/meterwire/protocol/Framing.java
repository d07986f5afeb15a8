package dev.meterwire.protocol;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.HexFormat;
import java.util.Optional;

/** The two ways in which Modbus goes over a serial line. */
public enum Framing {
    /** Binary, with a CRC. */
    RTU,
    /** Hexadecimal text between a colon and CR LF, with a sum. */
    ASCII;

    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    public byte[] encode(ModbusFrame frame) {
        if (this == RTU) {
            byte[] bytes = frame.bytes(2);
            int crc = Crc16.of(bytes, 0, bytes.length - 2);
            bytes[bytes.length - 2] = (byte) crc;
            bytes[bytes.length - 1] = (byte) (crc >>> 8);
            return bytes;
        }
        byte[] bytes = frame.bytes(1);
        bytes[bytes.length - 1] = (byte) -Bytes.sum(bytes, 0, bytes.length);
        return (":" + HEX.formatHex(bytes) + "\r\n").getBytes(US_ASCII);
    }

    /** The message, if these bytes are exactly one frame with a good checksum. */
    public Optional<ModbusFrame> decode(byte[] bytes, int offset, int length) {
        if (this == RTU) {
            return length >= 4 && Crc16.of(bytes, offset, length) == 0
                    ? Optional.of(ModbusFrame.of(bytes, offset, length - 2))
                    : Optional.empty();
        }
        int end = offset + length;
        if (length < 9 || length % 2 == 0 || bytes[offset] != ':' || bytes[end - 2] != '\r' || bytes[end - 1] != '\n') {
            return Optional.empty();
        }
        byte[] message = new byte[(length - 3) / 2];
        for (int index = 0; index < message.length; index++) {
            int value = messageByte(bytes, offset, index);
            if (value < 0) {
                return Optional.empty();
            }
            message[index] = (byte) value;
        }
        return Bytes.sum(message, 0, message.length) == 0
                ? Optional.of(ModbusFrame.of(message, 0, message.length - 1))
                : Optional.empty();
    }

    /** The frame's length on the wire, for a message of that many bytes with its address and function. */
    public int frameLength(int messageLength) {
        return this == RTU ? messageLength + 2 : 2 * messageLength + 5;
    }

    /** How many of a message's bytes are whole in that many bytes from the wire. */
    int messageBytesIn(int wireBytes) {
        return this == RTU ? wireBytes : (wireBytes - 1) / 2;
    }

    /** A byte of the message whose frame starts at {@code offset}; negative if what stands there is not one. */
    int messageByte(byte[] bytes, int offset, int index) {
        if (this == RTU) {
            return bytes[offset + index] & 0xFF;
        }
        int high = bytes[offset + 1 + 2 * index];
        int low = bytes[offset + 2 + 2 * index];
        return HexFormat.isHexDigit(high) && HexFormat.isHexDigit(low)
                ? HexFormat.fromHexDigit(high) << 4 | HexFormat.fromHexDigit(low)
                : -1;
    }
}
