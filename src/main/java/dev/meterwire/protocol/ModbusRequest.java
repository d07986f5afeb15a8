package dev.meterwire.protocol;

import java.util.Arrays;
import java.util.Set;

/** A Modbus request in either framing. {@link ModbusUnit} makes them. */
public final class ModbusRequest implements Request {
    enum Kind {
        READ,
        WRITE,
        SECRET
    }

    /** Address, function, and the byte count or exception code: enough to know the length. */
    private static final int HEADER = 3;

    private final ModbusUnit unit;
    private final int function;
    private final ReplyShape shape;
    private final String meaning;
    private final Kind kind;
    private final byte[] frame;
    private final boolean mirrored;

    ModbusRequest(ModbusUnit unit, int function, byte[] data, ReplyShape shape, String meaning, Kind kind) {
        this.unit = unit;
        this.function = function;
        this.shape = shape;
        this.meaning = meaning;
        this.kind = kind;
        this.frame = unit.framing().encode(new ModbusFrame(unit.address(), function, data));
        this.mirrored = shape instanceof ReplyShape.Fixed fixed
                && fixed.length() == data.length
                && startsWith(data, fixed.prefix());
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
        return kind != Kind.READ;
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
        Set<Integer> counts = ((ReplyShape.Counted) shape).counts();
        return count >= 0 && (counts.isEmpty() || counts.contains(count))
                ? frameOf(HEADER + count, buffer, offset, end)
                : Match.Not.THIS;
    }

    private Match frameOf(int messageLength, byte[] buffer, int offset, int end) {
        int length = unit.framing().frameLength(messageLength);
        if (end - offset < length) {
            return new Match.Partial(length - (end - offset));
        }
        return unit.framing().decode(buffer, offset, length).map(this::read).orElse(Match.Not.INTACT);
    }

    private Match read(ModbusFrame reply) {
        byte[] data = reply.data();
        if (reply.function() != function) {
            int code = data[0] & 0xFF;
            return new Match.Refusal(
                    code, unit.exceptions().getOrDefault(code, "a code that its protocol does not define"));
        }
        if (shape instanceof ReplyShape.Fixed fixed) {
            return startsWith(data, fixed.prefix()) ? new Match.Data(data) : Match.Not.THIS;
        }
        return new Match.Data(Arrays.copyOfRange(data, 1, data.length));
    }

    private static boolean startsWith(byte[] data, byte[] prefix) {
        return Arrays.equals(data, 0, prefix.length, prefix, 0, prefix.length);
    }
}
