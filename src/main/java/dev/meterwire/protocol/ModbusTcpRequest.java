package dev.meterwire.protocol;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;

/**
 * A Modbus request as it goes over Modbus TCP: after a header with a transaction id, and without a checksum (Modbus
 * messaging on TCP/IP 1.0b, 3.1.3). The reply repeats the id, so it cannot pass for the reply to another request.
 */
public final class ModbusTcpRequest implements Request {
    /** The transaction id, the protocol id and the length of the rest. */
    private static final int HEADER = 6;
    /** The unit id, the function and one byte of data. */
    private static final int SHORTEST_MESSAGE = 3;

    private static final int LONGEST_MESSAGE = 254;
    private static final Map<Integer, String> GATEWAY_EXCEPTIONS = Map.of(
            0x0A, "the gateway has no path to this unit (exception 0Ah)",
            0x0B, "the gateway got no reply from this unit (exception 0Bh)");

    private final ModbusRequest request;
    private final byte[] frame;

    /** @param transaction only its lowest 16 bits count */
    public ModbusTcpRequest(ModbusRequest request, int transaction) {
        byte[] message = request.message();
        this.request = request;
        this.frame = Bytes.join(Bytes.words(transaction, 0, message.length), message);
    }

    /** If the reply is a gateway's own, and says that the unit cannot be reached: that, in words. */
    public static Optional<String> unreachable(Match.Reply reply) {
        return reply instanceof Match.Refusal refusal
                ? Optional.ofNullable(GATEWAY_EXCEPTIONS.get(refusal.code()))
                : Optional.empty();
    }

    @Override
    public byte[] frame() {
        return frame;
    }

    @Override
    public String meaning() {
        return request.meaning();
    }

    @Override
    public boolean writes() {
        return request.writes();
    }

    @Override
    public boolean isRepeatable() {
        return request.isRepeatable();
    }

    @Override
    public boolean isSecret() {
        return request.isSecret();
    }

    @Override
    public boolean isMirrored() {
        return request.isMirrored();
    }

    @Override
    public boolean expectsReply() {
        return request.expectsReply();
    }

    @Override
    public int replyKey() {
        // Below every key of a serial protocol.
        return -1 - Bytes.word(frame, 0);
    }

    @Override
    public int instrumentKey() {
        return request.instrumentKey();
    }

    @Override
    public Match match(byte[] buffer, int offset, int end) {
        int have = end - offset;
        int ids = Math.min(have, 4);
        if (!expectsReply() || !Arrays.equals(buffer, offset, offset + ids, frame, 0, ids)) {
            return Match.Not.THIS;
        }
        if (have < HEADER) {
            return new Match.Partial(HEADER - have);
        }
        int length = (buffer[offset + 4] & 0xFF) << 8 | (buffer[offset + 5] & 0xFF);
        if (length < SHORTEST_MESSAGE || length > LONGEST_MESSAGE) {
            return Match.Not.THIS;
        }
        if (have < HEADER + length) {
            return new Match.Partial(HEADER + length - have);
        }
        ModbusFrame reply = ModbusFrame.of(buffer, offset + HEADER, length);
        int unit = request.instrumentKey();
        // 0 and 255 stand for the server itself, which may answer with its own id.
        return unit == 0 || unit == 255 || reply.address() == unit ? request.read(reply) : Match.Not.THIS;
    }
}
