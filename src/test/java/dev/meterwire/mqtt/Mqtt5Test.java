package dev.meterwire.mqtt;

import static dev.meterwire.testing.Eventually.eventually;
import static dev.meterwire.testing.Plant.ROOT;
import static dev.meterwire.testing.Plant.verdict;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Counter;
import dev.meterwire.testing.Mosquitto;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.RabbitMq;
import io.netty.handler.codec.mqtt.MqttProperties;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The whole agent with {@code protocol: 5}, on real brokers. */
@Tag("interop")
class Mqtt5Test {
    @RegisterExtension
    final Plant plant = new Plant();

    private Cable cable;

    private Mosquitto mosquitto(String settings) throws IOException {
        Mosquitto mosquitto = plant.own(new Mosquitto(plant.folder(), settings));
        plant.join(mosquitto.port());
        return mosquitto;
    }

    private void start(String keys) throws IOException {
        cable = plant.cable("gas", new Rrg12Simulator(1, InstantSource.system()), new Counter(2));
        plant.start("""
                brokers: [{url: '${BROKER}', protocol: 5, max_backoff: 200ms, %s}]
                lines:
                  - id: gas
                    port: ${DIR}/gas
                    devices: [{id: argon, model: rrg12, address: 1, timeout: 1s, writable: true}, %s]
                """.formatted(keys, Counter.DEVICE.formatted("oil", 2)));
        plant.awaitState("argon/status", "online");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Mosquitto", "RabbitMQ"})
    void aCommandWithAnExpiryIsAnsweredOnItsResponseTopicButNeverIntoACommandTopic(String broker) throws IOException {
        int port = broker.equals("Mosquitto")
                ? mosquitto("").port()
                : plant.own(new RabbitMq(plant.folder())).port();
        if (plant.peer() == null) {
            plant.join(port);
        }
        Peer sender = plant.own(Peer.mqtt5(port));
        start("commands: expiring");
        assertThat(verdict(plant.ask("argon", "set/setpoint", "4"))).isEqualTo("rejected/precondition");

        sender.publish(Message.of(ROOT + "argon/set/setpoint", "5".getBytes(UTF_8)), asking(ROOT + "argon/command"));
        plant.awaitValue("argon", "setpoint", "5");
        sender.publish(Message.of(ROOT + "argon/set/setpoint", "6".getBytes(UTF_8)), asking("answers/7"));

        assertThat(sender.awaitLast("answers/7", any -> true)
                        .at("/values/setpoint")
                        .asInt())
                .isEqualTo(6);
        assertThat(sender.propertiesOn("answers/7")
                        .getProperty(MqttProperties.CORRELATION_DATA)
                        .value())
                .isEqualTo(new byte[] {0, -1});
        assertThat(sender.on(ROOT + "argon/command")).isEmpty();
        plant.awaitReadings("oil", 20);
        assertThat(Counter.delivered(plant.peer().on(ROOT + "oil/telemetry"))).startsWith(1, 2, 3);
    }

    @Test
    void theRetainFlagStopsEverythingButACloseThatIsNotReplayed() throws IOException {
        mosquitto("");
        publishRetained("closed");
        start("");
        assertThat(verdict(plant.peer().awaitLast(ROOT + "argon/result", any -> true)))
                .isEqualTo("rejected/retained");

        publishRetained("open");
        eventually().until(() -> plant.peer().on(ROOT + "argon/result").size() == 2);
        assertThat(cable.writes()).isEmpty();
        publishRetained("closed");
        eventually()
                .untilAsserted(() -> assertThat(plant.peer().on(ROOT + "argon/result"))
                        .extracting(Plant::verdict)
                        .containsExactly("rejected/retained", "rejected/retained", "applied"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "retain_available false",
                "max_qos 0",
                "max_inflight_messages 1",
                "max_packet_size 1500",
                "message_size_limit 1500"
            })
    void aBrokersLimitsNeedNoConfiguration(String limit) throws IOException {
        mosquitto(limit);
        start("");

        plant.awaitReadings("oil", 20);
        assertThat(Counter.delivered(plant.peer().on(ROOT + "oil/telemetry"))).startsWith(1, 2, 3);
        assertThat(plant.peer()
                        .awaitLast(ROOT + "argon/meta", any -> true)
                        .path("model")
                        .asText())
                .isEqualTo("rrg12");
        assertThat(plant.peer().on(ROOT + "status")).hasSize(1);
    }

    @Test
    void whatIsNotAuthorisedIsKeptUntilItIs() throws IOException {
        Path rules = Files.writeString(
                plant.folder().resolve("acl"), "topic deny " + ROOT + "oil/telemetry\ntopic readwrite #\n");
        Mosquitto mosquitto = mosquitto("acl_file " + rules);
        start("");
        plant.logs().awaitLine("oil/telemetry (not authorised)");
        assertThat(verdict(plant.ask("argon", "set/setpoint", "4"))).isEqualTo("applied");

        Files.writeString(rules, "topic readwrite #\n");
        mosquitto.reload();
        plant.awaitReadings("oil", 20);
        assertThat(plant.peer().on(ROOT + "oil/telemetry"))
                .extracting(Counter::countIn)
                .contains(1, 2, 3);
    }

    private void publishRetained(String gate) {
        plant.peer().publish(Message.retained(ROOT + "argon/set/gate", gate.getBytes(UTF_8)));
    }

    private static MqttProperties asking(String responseTopic) {
        MqttProperties properties = new MqttProperties();
        properties.add(new MqttProperties.IntegerProperty(MqttProperties.PUBLICATION_EXPIRY_INTERVAL, 30));
        properties.add(new MqttProperties.StringProperty(MqttProperties.RESPONSE_TOPIC, responseTopic));
        properties.add(new MqttProperties.BinaryProperty(MqttProperties.CORRELATION_DATA, new byte[] {0, -1}));
        return properties;
    }
}
