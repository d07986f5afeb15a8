package dev.meterwire.device;

import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusFrame;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The Modbus side of a simulator: framing, addressing and exception replies. */
public abstract class ModbusSimulator implements Simulator {
    public static final int ILLEGAL_FUNCTION = 1;
    public static final int ILLEGAL_ADDRESS = 2;
    public static final int ILLEGAL_VALUE = 3;

    /** Thrown by {@link #serve} to answer with an exception reply. */
    public static final class Refused extends RuntimeException {
        private final int code;

        public Refused(int code) {
            super("exception " + code, null, false, false);
            this.code = code;
        }
    }

    @Override
    public final synchronized Optional<byte[]> answer(byte[] request) {
        for (Framing framing : framings()) {
            Optional<ModbusFrame> frame = framing.decode(request, 0, request.length);
            if (frame.isPresent() && hears(frame.get().address())) {
                return reply(frame.get()).map(framing::encode);
            }
        }
        return Optional.empty();
    }

    protected abstract boolean hears(int address);

    /** What follows the function code in the reply; empty to stay silent. */
    protected abstract Optional<byte[]> serve(int function, byte[] data);

    protected List<Framing> framings() {
        return List.of(Framing.RTU);
    }

    /** What follows the function code in an exception reply. */
    protected byte[] exception(int code) {
        return new byte[] {(byte) code};
    }

    /** Answers a read from a block of registers that starts at {@code first}. */
    protected static byte[] read(byte[] request, int first, byte[] block) {
        int from = 2 * (Bytes.word(request, 0) - first);
        int to = from + 2 * Bytes.word(request, 1);
        if (from < 0 || to <= from || to > block.length) {
            throw new Refused(ILLEGAL_ADDRESS);
        }
        return Bytes.counted(Arrays.copyOfRange(block, from, to));
    }

    private Optional<ModbusFrame> reply(ModbusFrame request) {
        try {
            return serve(request.function(), request.data())
                    .map(data -> new ModbusFrame(request.address(), request.function(), data));
        } catch (Refused refused) {
            int function = request.function() | ModbusFrame.EXCEPTION_BIT;
            return Optional.of(new ModbusFrame(request.address(), function, exception(refused.code)));
        }
    }
}
