package dev.meterwire.device.modbus;

import dev.meterwire.device.ModbusSimulator;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A Modbus instrument at address 1 that keeps whatever it is given. */
final class RegisterBank extends ModbusSimulator {
    final ByteBuffer holding = ByteBuffer.allocate(2 * 0x10000);
    final ByteBuffer input = ByteBuffer.allocate(2 * 0x10000);
    final BitSet coils = new BitSet();
    final BitSet discrete = new BitSet();

    /** The registers that it refuses to read, each with its exception code. */
    final Map<Integer, Integer> refused = new HashMap<>();

    @Override
    protected List<Framing> framings() {
        return List.of(Framing.values());
    }

    @Override
    protected boolean hears(int address) {
        return address == 1;
    }

    @Override
    protected Optional<byte[]> serve(int function, byte[] data) {
        int first = Bytes.word(data, 0);
        int count = Bytes.word(data, 1);
        if (function <= 2) {
            BitSet bits = (function == 1 ? coils : discrete).get(first, first + count);
            return Optional.of(Bytes.counted(Arrays.copyOf(bits.toByteArray(), (count + 7) / 8)));
        }
        if (function <= 4) {
            refused.forEach((address, code) -> {
                if (address >= first && address < first + count) {
                    throw new Refused(code);
                }
            });
            return Optional.of(read(data, 0, (function == 3 ? holding : input).array()));
        }
        switch (function) {
            case 0x05 -> coils.set(first, count == 0xFF00);
            case 0x06 -> holding.put(2 * first, data, 2, 2);
            case 0x0F -> coils.set(first, data[5] == 1);
            case 0x10 -> holding.put(2 * first, data, 5, 2 * count);
            default -> throw new Refused(ILLEGAL_FUNCTION);
        }
        return Optional.of(Arrays.copyOf(data, 4));
    }
}
