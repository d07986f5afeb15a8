package dev.meterwire.agent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.Models;
import dev.meterwire.device.Simulator;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.testing.Counter;
import dev.meterwire.testing.ModbusTcpServer;
import dev.meterwire.testing.Plant;
import java.io.IOException;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The whole agent against a Modbus TCP gateway. */
class ModbusTcpTest {
    private static final InstantSource TIME = InstantSource.system();

    @RegisterExtension
    final Plant plant = new Plant();

    private static Simulator simulator(String model, int address) {
        return Models.find(model).orElseThrow().simulator(address, TIME).orElseThrow();
    }

    @Test
    void unitsShareOneConnectionWhichAnAbsentOneLeavesUp() throws IOException {
        ModbusTcpServer gateway =
                plant.own(new ModbusTcpServer(simulator("rrg12", 255), simulator("vsn2", 0), simulator("azhk3122", 3)));
        plant.start("""
      lines:
        - id: net
          port: %s
          devices:
            - {id: argon, model: rrg12, address: 255, framing: tcp, timeout: 5s, writable: true}
            - {id: oil, model: vsn2, address: 0, framing: tcp, timeout: 5s, poll: 50ms}
            - {id: boiler, model: azhk3122, address: 3, framing: tcp, timeout: 5s, writable: true}
            - {id: absent, model: modbus, address: 9, framing: tcp, timeout: 5s, poll: 50ms, profile: {points: {a: {holding: 0}}}}
      """.formatted(gateway.url()));

        assertThat(plant.awaitState("absent/status", "offline").path("reason").asText())
                .isEqualTo("the gateway got no reply from this unit (exception 0Bh)");
        plant.awaitValue("oil", "emulsion", "oil_in_water");
        plant.awaitState("argon/status", "online");
        plant.awaitState("boiler/status", "online");
        assertThat(Plant.verdict(plant.ask("argon", "set/setpoint", "42.5"))).isEqualTo("applied");
        assertThat(Plant.verdict(plant.ask("boiler", "set/relay1_threshold", "12.3")))
                .isEqualTo("applied");
        assertThat(gateway.connections()).isEqualTo(1);
    }

    @Test
    void aLateReplyIsDropped() throws IOException {
        ModbusTcpServer gateway = plant.own(new ModbusTcpServer(new Counter(1)));
        AtomicInteger replies = new AtomicInteger();
        AtomicReference<byte[]> held = new AtomicReference<>(new byte[0]);
        gateway.spoil(reply -> replies.incrementAndGet() == 3
                ? held.getAndSet(reply)
                : Bytes.join(held.getAndSet(new byte[0]), reply));
        plant.start(
                "lines: [{id: net, port: '%s', devices: [{id: oil, model: vsn2, address: 1, framing: tcp, poll: 20ms, timeout: 1s}]}]"
                        .formatted(gateway.url()));

        plant.awaitReadings("oil", 6);
        assertThat(Counter.delivered(plant.peer().on(Plant.ROOT + "oil/telemetry")))
                .doesNotContain(3)
                .contains(4)
                .isSorted();
    }
}
