package dev.meterwire.benchmark;

import dev.meterwire.device.Simulator;
import dev.meterwire.device.WordOrder;
import dev.meterwire.device.vkg2.Vkg2Simulator;
import dev.meterwire.device.vsn2.Vsn2Simulator;
import dev.meterwire.testing.ModbusTcpServer;
import dev.meterwire.testing.Modems;
import dev.meterwire.testing.Ports;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.time.ZoneId;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** The benchmark's cases for lines on a network. */
final class NetworkCases {
    private static final int MODEMS = 1000;
    private static final int POLL_SECONDS = 10;
    private static final Duration WARM_UP = Duration.ofSeconds(20);
    private static final Duration MEASURED = Duration.ofSeconds(30);

    private NetworkCases() {}

    /** Each modem has a VKG-2 with the last two days in its archive, which is collected too. */
    static void callingModems(Bench bench) throws IOException {
        int port = Ports.free();
        for (int modem = 0; modem < MODEMS; modem++) {
            bench.lineAsWritten(
                    "{id: m%d, port: 'listen://127.0.0.1:%d', greeting: %s, devices: [{id: m%1$d, model: vkg2, address: 1, poll: %ds}]}"
                            .formatted(modem, port, imei(modem), POLL_SECONDS));
        }
        try (Modems modems = new Modems(port)) {
            CompletableFuture<Void> dialled = CompletableFuture.runAsync(
                    () -> IntStream.range(0, MODEMS).forEach(modem -> modems.call(imei(modem), gasComputer())));
            Usage agent = bench.start("");
            dialled.join();
            Bench.pass(WARM_UP.multipliedBy(3));
            Benchmark.show(
                    MODEMS + " calling modems: share of readings due",
                    bench.rate(MEASURED) * POLL_SECONDS / MODEMS,
                    "");
            Benchmark.show(MODEMS + " calling modems: peak memory", agent.peakMegabytes(), "MB");
            Benchmark.show(MODEMS + " calling modems: threads", (double) agent.threads(), "");
        }
    }

    static void modbusTcp(Bench bench) throws IOException {
        try (ModbusTcpServer server =
                new ModbusTcpServer(new Vsn2Simulator(1, WordOrder.HIGH_FIRST, InstantSource.system()))) {
            bench.lineAsWritten(
                    "{id: net, port: '%s', devices: [{id: oil, model: vsn2, address: 1, framing: tcp, poll: 0ms}]}"
                            .formatted(server.url()));
            bench.start("");
            Bench.pass(WARM_UP);
            Benchmark.show("One Modbus TCP device: readings at the broker", bench.rate(MEASURED), "a second");
        }
    }

    private static String imei(int modem) {
        return String.valueOf(868_204_005_640_000L + modem);
    }

    private static Simulator gasComputer() {
        Vkg2Simulator computer = new Vkg2Simulator(1, InstantSource.system(), ZoneId.systemDefault());
        IntStream.of(1, 2).forEach(pipe -> computer.reset(pipe, computer.clock().minusDays(2)));
        return computer;
    }
}
