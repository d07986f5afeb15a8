package dev.meterwire.protocol;

import java.util.HexFormat;
import java.util.Map;

/**
 * One Modbus instrument, and the requests that it can be sent.
 *
 * @param address 0 takes a reply from any address, for the instruments that answer it
 * @param exceptions what its exception codes mean
 * @param paddedExceptions whether an exception reply may have a spare byte after its code
 */
public record ModbusUnit(int address, Framing framing, Map<Integer, String> exceptions, boolean paddedExceptions) {
    /** The most that one read may ask for (Modbus application protocol 1.1b3, 6.3). */
    public static final int MAX_REGISTERS = 125;

    /** The exception codes of the Modbus application protocol, section 7. */
    public static final Map<Integer, String> STANDARD_EXCEPTIONS = Map.of(
            1, "function not supported",
            2, "no such register",
            3, "value not allowed",
            4, "device failure",
            5, "accepted, but it needs more time",
            6, "device busy",
            7, "function cannot be performed",
            8, "memory parity error");

    public static ModbusUnit rtu(int address) {
        return new ModbusUnit(address, Framing.RTU, STANDARD_EXCEPTIONS, false);
    }

    public ModbusUnit at(int otherAddress) {
        return new ModbusUnit(otherAddress, framing, exceptions, paddedExceptions);
    }

    public ModbusUnit framed(Framing otherFraming) {
        return new ModbusUnit(address, otherFraming, exceptions, paddedExceptions);
    }

    public ModbusUnit withExceptions(Map<Integer, String> meanings) {
        return new ModbusUnit(address, framing, meanings, paddedExceptions);
    }

    /** Function 03. */
    public ModbusRequest readHolding(int start, int count) {
        return read(
                0x03, Bytes.words(start, count), ReplyShape.counted(2 * count), span("read registers", start, count));
    }

    /** Function 04. */
    public ModbusRequest readInputs(int start, int count) {
        return read(
                0x04,
                Bytes.words(start, count),
                ReplyShape.counted(2 * count),
                span("read input registers", start, count));
    }

    /** Function 01. */
    public ModbusRequest readCoils(int start, int count) {
        return read(
                0x01, Bytes.words(start, count), ReplyShape.counted((count + 7) / 8), span("read coils", start, count));
    }

    /** Function 02. */
    public ModbusRequest readDiscreteInputs(int start, int count) {
        return read(
                0x02,
                Bytes.words(start, count),
                ReplyShape.counted((count + 7) / 8),
                span("read inputs", start, count));
    }

    /** Function 05. */
    public ModbusRequest writeCoil(int coil, boolean on) {
        byte[] data = Bytes.words(coil, on ? 0xFF00 : 0);
        return write(0x05, data, ReplyShape.exactly(data), span("write coil", coil, 1));
    }

    /** Function 06. */
    public ModbusRequest writeRegister(int register, int value) {
        byte[] data = Bytes.words(register, value);
        return write(0x06, data, ReplyShape.exactly(data), span("write register", register, 1));
    }

    /** Function 0F, for up to eight coils; the lowest bit is the first coil. */
    public ModbusRequest writeCoils(int start, int count, int bits) {
        return writeMany(0x0F, start, count, new byte[] {(byte) bits}, "write coils");
    }

    /** Function 10h. */
    public ModbusRequest writeRegisters(int start, byte[] values) {
        return writeMany(0x10, start, values.length / 2, values, "write registers");
    }

    /** Any request that leaves the instrument as it is. */
    public ModbusRequest read(int function, byte[] data, ReplyShape reply, String meaning) {
        return new ModbusRequest(this, function, data, reply, meaning, ModbusRequest.Kind.READ);
    }

    /** Any request that can change the instrument. */
    public ModbusRequest write(int function, byte[] data, ReplyShape reply, String meaning) {
        return new ModbusRequest(this, function, data, reply, meaning, ModbusRequest.Kind.WRITE);
    }

    /** A write whose data must never be shown. */
    public ModbusRequest writeSecret(int function, byte[] data, ReplyShape reply, String meaning) {
        return new ModbusRequest(this, function, data, reply, meaning, ModbusRequest.Kind.SECRET);
    }

    private ModbusRequest writeMany(int function, int start, int count, byte[] values, String verb) {
        byte[] head = Bytes.words(start, count);
        return write(
                function, Bytes.join(head, Bytes.counted(values)), ReplyShape.exactly(head), span(verb, start, count));
    }

    private static String span(String verb, int start, int count) {
        return verb + " " + name(start) + (count == 1 ? "" : "-" + name(start + count - 1));
    }

    private static String name(int register) {
        return HexFormat.of().withUpperCase().toHexDigits((short) register) + "h";
    }
}
