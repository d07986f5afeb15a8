package dev.meterwire.mqtt;

import static dev.meterwire.testing.Eventually.eventually;
import static dev.meterwire.testing.Plant.ROOT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.agent.EventLoop;
import dev.meterwire.testing.Counter;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.vertx.mqtt.MqttEndpoint;
import io.vertx.mqtt.MqttServer;
import io.vertx.mqtt.messages.MqttSubscribeMessage;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Collections;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Habits of hosted brokers that Mosquitto does not have. */
class HostedBrokerTest {
    @RegisterExtension
    final Plant plant = new Plant();

    private void start(String url, String keys) throws IOException {
        plant.start(
                "brokers: [{url: '%s', max_backoff: 100ms, %s}]\nlines: [{id: oil, port: '${DIR}/oil', devices: [%s]}]"
                        .formatted(url, keys, Counter.DEVICE.formatted("oil", 1)));
    }

    private int broker(Consumer<MqttEndpoint> habits) {
        return MqttServer.create(plant.own(new EventLoop()).vertx())
                .endpointHandler(client -> {
                    habits.accept(client.publishAutoAck(true));
                    client.accept(false);
                })
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
    }

    private static void grant(MqttEndpoint client, MqttSubscribeMessage request) {
        client.subscribeAcknowledge(
                request.messageId(),
                Collections.nCopies(request.topicSubscriptions().size(), MqttQoS.AT_LEAST_ONCE));
    }

    @Test
    void theNameAndTheProtocolAreInTheTlsGreeting() throws IOException {
        ServerSocket server = plant.own(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
        start("mqtts://localhost:" + server.getLocalPort(), "tls: {alpn: x-amzn-mqtt-ca}");

        try (Socket client = server.accept()) {
            DataInputStream in = new DataInputStream(client.getInputStream());
            in.skipNBytes(3);
            assertThat(new String(in.readNBytes(in.readUnsignedShort()), UTF_8))
                    .contains("localhost", "x-amzn-mqtt-ca");
        }
    }

    @Test
    void aBrokerThatHangsUpOnTheHeartbeatsSubscriptionStillGetsItsReadings() throws IOException {
        Set<String> topics = ConcurrentHashMap.newKeySet();
        int port = broker(client -> client.publishHandler(message -> topics.add(message.topicName()))
                .subscribeHandler(request -> {
                    if (request.topicSubscriptions().stream()
                            .anyMatch(filter -> filter.topicName().endsWith("/heartbeat"))) {
                        client.close();
                    } else {
                        grant(client, request);
                    }
                }));
        plant.cable("oil", new Counter(1));
        start("mqtt://127.0.0.1:" + port, "");

        eventually().until(() -> topics.contains(ROOT + "oil/telemetry"));
    }

    @Test
    void whatABrokerDiscardsWithoutAWordIsSentAgainOnTheSameConnection() throws IOException {
        AtomicInteger connections = new AtomicInteger();
        AtomicInteger readings = new AtomicInteger();
        Set<Integer> counts = ConcurrentHashMap.newKeySet();
        int port = broker(client -> {
            connections.incrementAndGet();
            client.subscribeHandler(request -> grant(client, request))
                    .publishAutoAck(false)
                    .publishHandler(message -> {
                        boolean reading = message.topicName().endsWith("/telemetry");
                        if (!reading || readings.incrementAndGet() != 2) {
                            client.publishAcknowledge(message.messageId());
                            counts.add(
                                    reading
                                            ? Counter.countIn(
                                                    Peer.json(message.payload().getBytes()))
                                            : 0);
                        }
                    });
        });
        plant.cable("oil", new Counter(1));
        start("mqtt://127.0.0.1:" + port, "");

        eventually().untilAsserted(() -> assertThat(counts).contains(1, 2, 3, 40));
        assertThat(connections).hasValue(1);
    }

    @Test
    void aBrokerThatHangsUpOnTheRetainFlagIsNamedAsSuch() throws IOException {
        int port = broker(client -> client.subscribeHandler(request -> grant(client, request))
                .publishAutoAck(false)
                .publishHandler(message -> client.close()));
        start("mqtt://127.0.0.1:" + port, "");

        plant.logs().awaitLine("set retain: false");
    }
}
