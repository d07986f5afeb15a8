package dev.meterwire.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.device.Simulator;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusFrame;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;

/** An instrument whose temperature counts its readings, so that one that is lost or invented shows. */
public final class Counter implements Simulator {
    /** Its entry in a line's devices, with an id and an address to fill in. */
    public static final String DEVICE = "{id: %s, model: vsn2, address: %d, poll: 20ms, timeout: 1s}";

    private final int address;
    private final AtomicInteger served = new AtomicInteger();

    public Counter(int address) {
        this.address = address;
    }

    public int served() {
        return served.get();
    }

    /** The counts that telemetry carried, each once, having checked that seq has no gap and names one reading. */
    public static List<Integer> delivered(List<JsonNode> telemetry) {
        Map<Long, JsonNode> bySeq = new LinkedHashMap<>();
        for (JsonNode reading : telemetry) {
            assertThat(bySeq.computeIfAbsent(reading.path("seq").asLong(), seq -> reading))
                    .as("one seq names one reading")
                    .isEqualTo(reading);
        }
        assertThat(List.copyOf(bySeq.keySet()))
                .as("seq")
                .isEqualTo(LongStream.rangeClosed(1, bySeq.size()).boxed().toList());
        return bySeq.values().stream().map(Counter::countIn).toList();
    }

    public static int countIn(JsonNode reading) {
        return reading.path("values").path("temperature").asInt();
    }

    @Override
    public Optional<byte[]> answer(byte[] request) {
        if (Framing.RTU
                .decode(request, 0, request.length)
                .filter(frame -> frame.address() == address)
                .isEmpty()) {
            return Optional.empty();
        }
        // After a lost reply the line resynchronises with a shorter read, which is no poll.
        if (request[1] != 3 || request[5] != 9) {
            return Optional.of(Framing.RTU.encode(new ModbusFrame(address, request[1] | 0x80, new byte[] {2})));
        }
        byte[] registers =
                ByteBuffer.allocate(18).putFloat(14, served.incrementAndGet()).array();
        return Optional.of(Framing.RTU.encode(new ModbusFrame(address, 3, Bytes.counted(registers))));
    }
}
