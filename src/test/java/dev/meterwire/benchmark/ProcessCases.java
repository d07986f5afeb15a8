package dev.meterwire.benchmark;

import static dev.meterwire.testing.Eventually.eventually;

import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusFrame;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.testing.Cable;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** How soon an interlock acts. */
final class ProcessCases {
    private static final SerialFormat FORMAT = new SerialFormat(19_200, SerialFormat.Parity.NONE, 1);

    private ProcessCases() {}

    /** From the reply that trips it to its write on another line, which is idle. */
    static void interlock(Bench bench) throws IOException {
        AtomicBoolean high = new AtomicBoolean();
        AtomicLong trippedAt = new AtomicLong();
        AtomicLong closedAt = new AtomicLong();
        Rrg12Simulator controller = new Rrg12Simulator(1, InstantSource.system());
        try (Cable tank = new Cable(bench.folder.resolve("tank"), request -> {
                    boolean over = high.get();
                    byte[] reply =
                            Framing.RTU.encode(new ModbusFrame(1, 3, Bytes.counted(Bytes.words(over ? 150 : 10))));
                    trippedAt.compareAndSet(over ? 0 : -1, System.nanoTime());
                    return Optional.of(reply);
                });
                Cable gas = new Cable(bench.folder.resolve("gas"), request -> {
                    closedAt.compareAndSet(request[1] == 0x0F ? 0 : -1, System.nanoTime());
                    return controller.answer(request);
                })) {
            bench.lineAsWritten(
                    "{id: tank, port: '%s', baud: %d, devices: {id: tank, model: modbus, address: 1, poll: 50ms, profile: {points: {pressure: {holding: 0}}}}}"
                            .formatted(tank.port(), FORMAT.baud()));
            bench.lineAsWritten("{id: gas, port: '%s', devices: {id: gas, model: rrg12, address: 1, poll: 1h}}\n"
                            .formatted(gas.port())
                    + "alarms: {id: high, device: tank, point: pressure, above: 100, set: {gas: {gate: closed}}}");
            bench.start("");
            List<Long> delays = new ArrayList<>();
            for (int trip = 0; trip < 40; trip++) {
                // A hold has the controller polled once more after it ends.
                Bench.pass(Duration.ofMillis(1300));
                trippedAt.set(0);
                closedAt.set(0);
                high.set(true);
                delays.add(eventually().until(closedAt::get, at -> at != 0) - trippedAt.get());
                high.set(false);
            }
            Benchmark.show("Interlock: reply to write, the first", delays.get(0) / 1e6, "ms");
            Benchmark.percentiles("Interlock: reply to write", delays);
        }
    }
}
