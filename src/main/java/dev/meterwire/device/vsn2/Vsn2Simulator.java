package dev.meterwire.device.vsn2;

import dev.meterwire.device.Drift;
import dev.meterwire.device.ModbusSimulator;
import dev.meterwire.device.WordOrder;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;

/** A VSN-2 in a well's flow line. */
public final class Vsn2Simulator extends ModbusSimulator {
    private static final int OIL_IN_WATER = 2;

    private final int address;
    private final WordOrder order;
    private final InstantSource time;

    public Vsn2Simulator(int address, WordOrder order, InstantSource time) {
        this.address = address;
        this.order = order;
        this.time = time;
    }

    @Override
    protected boolean hears(int asked) {
        return asked == address;
    }

    @Override
    protected Optional<byte[]> serve(int function, byte[] data) {
        if (function != 0x03) {
            throw new Refused(ILLEGAL_FUNCTION);
        }
        ByteBuffer block = ByteBuffer.allocate(18).putShort((short) OIL_IN_WATER);
        float[] numbers = {
            Drift.around(61, 3, Duration.ofSeconds(90), time, 1),
            Drift.around(60.5, 0.6, Duration.ofMinutes(20), time, 2),
            Drift.around(0.41, -0.02, Duration.ofSeconds(90), time, 3),
            Drift.around(37.5, 1, Duration.ofMinutes(10), time, 1)
        };
        for (float number : numbers) {
            block.put(order.arrange(ByteBuffer.allocate(4).putFloat(number).array()));
        }
        return Optional.of(read(data, Vsn2Driver.FIRST_REGISTER, block.array()));
    }
}
