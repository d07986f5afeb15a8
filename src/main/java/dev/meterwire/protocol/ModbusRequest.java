package dev.meterwire.protocol;

import java.util.Arrays;
import java.util.List;

/** A Modbus request in either framing. {@link ModbusUnit} makes them. */
public final class ModbusRequest implements Request {
    enum Kind {
        READ,
        /** A read that sets, or depends on, a position which the instrument keeps between requests. */
        POSITIONAL_READ,
        WRITE,
        SECRET
    }

    /** Address, function, and the byte count or exception code: enough to know the length. */
    private static final int HEADER = 3;

    private final ModbusUnit unit;
    private final int function;
    private final byte[] data;
    private final ReplyShape shape;
    private final String meaning;
    private final Kind kind;
    private final byte[] frame;
    private final boolean mirrored;
    private final List<Request> chosenResyncRequests;

    ModbusRequest(ModbusUnit unit, int function, byte[] data, ReplyShape shape, String meaning, Kind kind) {
        this(unit, function, data, shape, meaning, kind, List.of());
    }

    private ModbusRequest(
            ModbusUnit unit,
            int function,
            byte[] data,
            ReplyShape shape,
            String meaning,
            Kind kind,
            List<Request> resyncRequests) {
        this.unit = unit;
        this.function = function;
        this.data = data;
        this.chosenResyncRequests = resyncRequests;
        this.shape = shape;
        this.meaning = meaning;
        this.kind = kind;
        this.frame = unit.framing().encode(new ModbusFrame(unit.address(), function, data));
        this.mirrored = shape instanceof ReplyShape.Fixed fixed
                && fixed.length() == data.length
                && startsWith(data, fixed.prefix());
    }

    /** The same request, for an instrument that would not understand the usual {@link #resyncRequests}. */
    public ModbusRequest resyncedBy(List<Request> reads) {
        return new ModbusRequest(unit, function, data, shape, meaning, kind, List.copyOf(reads));
    }

    /** The same read, marked as one that sets or uses a position in the instrument. The line never repeats it. */
    public ModbusRequest positional() {
        return new ModbusRequest(
                unit, function, data, shape, meaning, writes() ? kind : Kind.POSITIONAL_READ, chosenResyncRequests);
    }

    @Override
    public byte[] frame() {
        return frame;
    }

    @Override
    public String meaning() {
        return meaning;
    }

    @Override
    public boolean writes() {
        return kind == Kind.WRITE || kind == Kind.SECRET;
    }

    @Override
    public boolean isRepeatable() {
        return kind == Kind.READ;
    }

    @Override
    public boolean isSecret() {
        return kind == Kind.SECRET;
    }

    @Override
    public boolean isMirrored() {
        return mirrored;
    }

    @Override
    public boolean expectsReply() {
        return !(shape instanceof ReplyShape.None);
    }

    @Override
    public int replyKey() {
        return unit.address() << 8 | function;
    }

    @Override
    public int instrumentKey() {
        return unit.address();
    }

    @Override
    public boolean sharesReplyWith(Request other) {
        return other instanceof ModbusRequest modbus && replyKey() == modbus.replyKey() && shape.overlaps(modbus.shape);
    }

    @Override
    public List<Request> resyncRequests() {
        List<Request> reads = chosenResyncRequests.isEmpty() ? usualResyncRequests() : chosenResyncRequests;
        return reads.stream().filter(read -> !sharesReplyWith(read)).toList();
    }

    @Override
    public Match match(byte[] buffer, int offset, int end) {
        Framing framing = unit.framing();
        if (!expectsReply() || (framing == Framing.ASCII && buffer[offset] != ':')) {
            return Match.Not.THIS;
        }
        int whole = framing.messageBytesIn(end - offset);
        if (whole >= 1 && unit.address() != 0 && framing.messageByte(buffer, offset, 0) != unit.address()) {
            return Match.Not.THIS;
        }
        if (whole >= 2 && (framing.messageByte(buffer, offset, 1) & ~ModbusFrame.EXCEPTION_BIT) != function) {
            return Match.Not.THIS;
        }
        if (whole < HEADER) {
            return new Match.Partial(1);
        }
        if (framing.messageByte(buffer, offset, 1) != function) {
            Match plain = frameOf(HEADER, buffer, offset, end);
            return plain == Match.Not.INTACT && unit.paddedExceptions()
                    ? frameOf(HEADER + 1, buffer, offset, end)
                    : plain;
        }
        if (shape instanceof ReplyShape.Fixed fixed) {
            return frameOf(2 + fixed.length(), buffer, offset, end);
        }
        int count = framing.messageByte(buffer, offset, 2);
        return count >= 0 && allowsCount(count) ? frameOf(HEADER + count, buffer, offset, end) : Match.Not.THIS;
    }

    /**
     * An exception reply serves as well as data, so they need not be valid for the instrument. The start of this same
     * read is preferred, since it touches nothing new.
     */
    private List<Request> usualResyncRequests() {
        if (function < 0x01 || function > 0x04 || data.length != 4) {
            return List.of(unit.readHolding(0, 1), unit.readInputs(0, 1));
        }
        int start = Bytes.word(data, 0);
        // Coils and discrete inputs come eight to a byte.
        int mostInShortestReply = function <= 0x02 ? 8 : 1;
        Request otherTable = readTable(function % 2 == 0 ? function - 1 : function + 1, start, 1);
        return Bytes.word(data, 1) > mostInShortestReply
                ? List.of(readTable(function, start, 1), otherTable)
                : List.of(otherTable, readTable(function, start, mostInShortestReply + 1));
    }

    private Request readTable(int readFunction, int start, int count) {
        return switch (readFunction) {
            case 0x01 -> unit.readCoils(start, count);
            case 0x02 -> unit.readDiscreteInputs(start, count);
            case 0x03 -> unit.readHolding(start, count);
            default -> unit.readInputs(start, count);
        };
    }

    private Match frameOf(int messageLength, byte[] buffer, int offset, int end) {
        int length = unit.framing().frameLength(messageLength);
        if (end - offset < length) {
            return new Match.Partial(length - (end - offset));
        }
        return unit.framing().decode(buffer, offset, length).map(this::read).orElse(Match.Not.INTACT);
    }

    /** The address, function and data, without a checksum. */
    byte[] message() {
        return new ModbusFrame(unit.address(), function, data).bytes(0);
    }

    /** What a whole message from the right instrument is to this request, however it was framed. */
    Match read(ModbusFrame reply) {
        byte[] body = reply.data();
        if (reply.function() == (function | ModbusFrame.EXCEPTION_BIT) && body.length > 0) {
            int code = body[0] & 0xFF;
            return new Match.Refusal(
                    code, unit.exceptions().getOrDefault(code, "a code that its protocol does not define"));
        }
        if (reply.function() != function) {
            return Match.Not.THIS;
        }
        if (shape instanceof ReplyShape.Fixed fixed) {
            return body.length == fixed.length() && startsWith(body, fixed.prefix())
                    ? new Match.Data(body)
                    : Match.Not.THIS;
        }
        return body.length > 0 && (body[0] & 0xFF) == body.length - 1 && allowsCount(body.length - 1)
                ? new Match.Data(Arrays.copyOfRange(body, 1, body.length))
                : Match.Not.THIS;
    }

    private boolean allowsCount(int count) {
        return shape instanceof ReplyShape.Counted counted
                && (counted.counts().isEmpty() || counted.counts().contains(count));
    }

    private static boolean startsWith(byte[] data, byte[] prefix) {
        return Arrays.equals(data, 0, prefix.length, prefix, 0, prefix.length);
    }
}
