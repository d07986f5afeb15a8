package dev.meterwire.agent;

import static dev.meterwire.testing.Plant.ROOT;
import static dev.meterwire.testing.Plant.verdict;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.mqtt.Message;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Eventually;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import io.vertx.mqtt.MqttClientOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.InstantSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class EmbeddedBrokerTest {
    private static final String LINES =
            "lines: [{id: gas, port: '${DIR}/gas', devices: [{id: argon, model: rrg12, address: 1, timeout: 1s, writable: true}]}]\n";

    @RegisterExtension
    final Plant plant = new Plant();

    @Test
    void aRetainedCommandIsNeverReplayedToTheAgent() throws IOException {
        Cable cable = plant.cable("gas", new Rrg12Simulator(1, InstantSource.system()));
        int port = plant.start(LINES + "embedded_broker: {listen: '127.0.0.1:0'}")
                .embeddedBroker()
                .orElseThrow()
                .port();
        Peer peer = plant.join(port);
        plant.awaitState("argon/status", "online");
        peer.publish(Message.retained(ROOT + "argon/set/setpoint", "7".getBytes(UTF_8)));
        peer.awaitLast(ROOT + "argon/result", any -> true);
        int announcements = peer.on(ROOT + "argon/meta").size();

        // Taking the agent's client id throws it out, and it subscribes anew.
        plant.own(new Peer(port, "nothing", new MqttClientOptions().setClientId("meterwire-plant-embedded")));
        Eventually.eventually().until(() -> peer.on(ROOT + "argon/meta").size() > announcements);

        assertThat(verdict(plant.ask("argon", "set/setpoint", "8"))).isEqualTo("applied");
        assertThat(cable.writes()).hasSize(2);
    }

    @Test
    void withUsersItLetsNobodyElseIn() throws IOException {
        int port = plant.start(
                        LINES + "embedded_broker: {listen: '127.0.0.1:0', users: [{username: panel, password: 007}]}")
                .embeddedBroker()
                .orElseThrow()
                .port();

        Peer panel = plant.own(
                new Peer(port, "#", new MqttClientOptions().setUsername("panel").setPassword("007")));

        assertThat(panel.awaitLast(ROOT + "status", any -> true).path("state").asText())
                .isEqualTo("online");
        assertThatThrownBy(() -> new Peer(port)).hasMessageContaining("REFUSED");
        assertThatThrownBy(() -> new Peer(
                        port, "#", new MqttClientOptions().setUsername("panel").setPassword("7")))
                .hasMessageContaining("REFUSED");
    }

    @Test
    void aBusyPortSaysWhatToDo() throws IOException {
        ServerSocket taken = plant.own(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));

        assertThatThrownBy(() ->
                        plant.start(LINES + "embedded_broker: {listen: '127.0.0.1:" + taken.getLocalPort() + "'}"))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("name it under 'brokers'");
    }
}
