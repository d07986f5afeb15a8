package dev.meterwire.device.vse;

import dev.meterwire.device.Drift;
import dev.meterwire.device.Simulator;
import dev.meterwire.protocol.VseFrame;
import dev.meterwire.protocol.VseRequest;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;

/** A VSE of 50 mm whose total grows with its flow. */
public final class VseSimulator implements Simulator {
    private static final float[] PARAMETERS = {
        50, 10, 1.004f, 1.001f, 1, 0.999f, 0.997f, 0.1f, 0.7f, 3.5f, 18, 70, 1.002f
    };
    private static final int COUNTS_PER_CUBIC_METRE = 10;

    private final InstantSource time;
    private int serial;
    private double volume = 48_213.6;
    private double hours = 9_120;
    private long countedAt;

    public VseSimulator(int serial, InstantSource time) {
        this.serial = serial;
        this.time = time;
        this.countedAt = time.millis();
    }

    @Override
    public synchronized Optional<byte[]> answer(byte[] request) {
        return VseFrame.decode(request, 0, request.length).flatMap(this::serve).map(VseFrame::encode);
    }

    private Optional<VseFrame> serve(VseFrame request) {
        if (request.type() == 0 && request.serial() == 0 && request.command() == VseRequest.DISCOVER) {
            return reply(VseRequest.DISCOVER, data(0));
        }
        if (request.type() != VseFrame.METER || request.serial() != serial) {
            return Optional.empty();
        }
        if (request.command() == VseRequest.VOLUME) {
            return reply(VseRequest.VOLUME_REPLY, count());
        }
        if (request.command() == VseRequest.PARAMETERS && request.data().length == 2) {
            serial = Short.toUnsignedInt(data(2).put(request.data()).getShort(0));
            ByteBuffer parameters = data(56).putShort((short) serial);
            for (float parameter : PARAMETERS) {
                parameters.putFloat(parameter);
            }
            return reply(VseRequest.PARAMETERS, parameters);
        }
        return Optional.empty();
    }

    private ByteBuffer count() {
        float flow = Drift.around(42, 6, Duration.ofMinutes(3), time, 2);
        long now = time.millis();
        double elapsedHours = Math.max(0, now - countedAt) / 3_600_000.0;
        countedAt = now;
        volume += flow * elapsedHours;
        hours += elapsedHours;
        return data(14).putFloat(flow)
                .putInt((int) (volume * COUNTS_PER_CUBIC_METRE))
                .putFloat((float) hours);
    }

    private Optional<VseFrame> reply(int command, ByteBuffer data) {
        byte[] bytes = new byte[data.capacity()];
        data.get(0, bytes);
        return Optional.of(new VseFrame(VseFrame.METER, serial, command, bytes));
    }

    private static ByteBuffer data(int length) {
        return ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    }
}
