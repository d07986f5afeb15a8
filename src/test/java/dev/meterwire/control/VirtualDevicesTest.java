package dev.meterwire.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.agent.Agent;
import dev.meterwire.config.Config;
import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.event.Order;
import dev.meterwire.event.Value;
import dev.meterwire.testing.Plant;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The command line and the devices that have no port of their own. */
class VirtualDevicesTest {
    @RegisterExtension
    final Plant plant = new Plant();

    @Test
    void aMixerAndTheAlarmsAreReachedThroughTheAgentAndOnlySo() throws Exception {
        plant.cable(
                "gas", new Rrg12Simulator(1, InstantSource.system()), new Rrg12Simulator(2, InstantSource.system()));
        Path file = plant.write("""
                embedded_broker: {listen: '127.0.0.1:0'}
                lines:
                  - id: gas
                    port: ${DIR}/gas
                    devices:
                      - {id: argon, model: rrg12, address: 1, timeout: 2s, full_scale: 500 sccm}
                      - {id: oxygen, model: rrg12, address: 2, timeout: 2s, full_scale: 100 sccm}
                mixers: [{id: mix, components: [argon, oxygen], writable: true}]
                alarms: [{id: high, device: argon, point: flow, above: 120}]
                """);
        assertThatThrownBy(() -> open(file, "mix")).hasMessageContaining("only in a running agent");

        Config config = Config.read(file);
        plant.own(ControlServer.start(plant.own(Agent.start(config)), config));

        assertThat(open(file, "mix")
                        .ask(new Order.Write(Map.of("gate", Value.of("closed"))))
                        .outcome()
                        .verdict())
                .isEqualTo("applied");
        assertThat(open(file, "mix").read().values()).containsEntry("gate", Value.of("closed"));
        assertThat(open(file, "alarms")
                        .ask(new Order.Run("acknowledge", Map.of("alarm", Value.of("high"))))
                        .outcome()
                        .values())
                .containsOnlyKeys("high");
    }

    @Test
    void linesThatShareAListeningPortAreToldApart() throws IOException {
        Path file = plant.write("""
                lines:
                  - {id: a, port: 'listen://127.0.0.1:4001', greeting: north, devices: [{id: north, model: vkg2, address: 1}]}
                  - {id: b, port: 'listen://127.0.0.1:4001', greeting: south, devices: [{id: south, model: vkg2, address: 1}]}
                """);

        assertThat(Handshake.of(ConfiguredDevice.read(file, "south"), Handshake.Purpose.OTHER, false)
                        .answer(Config.read(file)))
                .isEqualTo(new Handshake.Answer(Handshake.Verdict.ACCEPTED, ""));
    }

    private Operator open(Path file, String device) throws IOException, InterruptedException {
        return plant.own(Operator.open(
                ConfiguredDevice.read(file, device), false, new Operator.Person(remark -> {}, null, () -> false)));
    }
}
