package dev.meterwire.mqtt.thingsboard;

import static dev.meterwire.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.agent.Agent;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Relay;
import java.io.IOException;
import java.time.InstantSource;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The whole agent as a gateway, with a plain broker in ThingsBoard's place. */
class ThingsBoardLiveTest {
    @RegisterExtension
    final Plant plant = new Plant();

    @Test
    void underARateLimitItAnswersAnRpcAndCatchesUpAfterAnOutage() throws IOException {
        Rrg12Simulator controller = new Rrg12Simulator(1, InstantSource.system());
        Cable cable = plant.cable("gas", controller);
        int port = plant.moquette();
        Peer server = plant.join(port);
        Relay link = plant.own(new Relay(port));
        Agent agent = plant.start("""
                brokers:
                  - {id: tb, url: 'mqtt://127.0.0.1:%d', format: thingsboard, rate_limit: 4, max_backoff: 100ms}
                  - {id: witness, url: '${BROKER}'}
                lines:
                  - id: gas
                    port: ${DIR}/gas
                    devices: [{id: argon, model: rrg12, address: 1, poll: 20ms, timeout: 1s, writable: [setpoint]}]
                """.formatted(link.port()));
        server.awaitLast(OutgoingMessage.TELEMETRY, any -> true);

        server.publish(
                OutgoingMessage.RPC,
                "{\"device\":\"argon\",\"data\":{\"id\":1,\"method\":\"set\",\"params\":{\"setpoint\":42.5,\"expires\":9e12}}}");
        JsonNode reply = server.awaitLast(OutgoingMessage.RPC, message -> message.has("id"));
        assertThat(reply.at("/data/status").asText()).isEqualTo("applied");
        assertThat(reply.at("/data/values/setpoint").asDouble()).isEqualTo(42.5).isEqualTo(controller.setpoint());

        link.set(Relay.Mode.REFUSE);
        plant.awaitReadings("argon", 100);
        link.set(Relay.Mode.PASS);
        List<String> taken = stamps(server, Plant.ROOT + "argon/telemetry");
        eventually().until(() -> stamps(server, OutgoingMessage.TELEMETRY).containsAll(taken));
        assertThat(server.on(OutgoingMessage.CONNECT)).hasSize(2);
        assertThat(server.on(Plant.ROOT + "argon/result"))
                .as("our reply is no command")
                .hasSize(1);

        cable.unplug();
        server.awaitLast(
                OutgoingMessage.DISCONNECT,
                message -> message.path("device").asText().equals("argon"));
        agent.close();
    }

    private static List<String> stamps(Peer peer, String topic) {
        return peer.on(topic).stream()
                .flatMap(message -> message.findValuesAsText("ts").stream())
                .toList();
    }
}
