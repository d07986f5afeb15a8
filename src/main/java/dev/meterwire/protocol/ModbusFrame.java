package dev.meterwire.protocol;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** A Modbus message without its checksum. */
public record ModbusFrame(int address, int function, byte[] data) {
    /** Set in the function code of an exception reply. */
    public static final int EXCEPTION_BIT = 0x80;

    static ModbusFrame of(byte[] bytes, int offset, int length) {
        return new ModbusFrame(
                bytes[offset] & 0xFF, bytes[offset + 1] & 0xFF, Arrays.copyOfRange(bytes, offset + 2, offset + length));
    }

    /** The address, function and data, with room for a checksum after them. */
    byte[] bytes(int checksumLength) {
        return ByteBuffer.allocate(2 + data.length + checksumLength)
                .put((byte) address)
                .put((byte) function)
                .put(data)
                .array();
    }
}
