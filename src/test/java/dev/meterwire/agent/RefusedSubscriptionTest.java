package dev.meterwire.agent;

import static dev.meterwire.testing.Eventually.eventually;

import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.testing.Plant;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.vertx.mqtt.MqttServer;
import java.io.IOException;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RefusedSubscriptionTest {
    @RegisterExtension
    final Plant plant = new Plant();

    @Test
    void withoutItsHostsStateASparkplugNodeSaysThatNothingIsPublished() throws IOException {
        MqttServer broker = MqttServer.create(plant.own(new EventLoop()).vertx())
                .endpointHandler(client -> client.publishAutoAck(true)
                        .subscribeHandler(request -> client.subscribeAcknowledge(
                                request.messageId(),
                                List.of(MqttQoS.AT_LEAST_ONCE, MqttQoS.AT_LEAST_ONCE, MqttQoS.FAILURE)))
                        .accept(false))
                .listen(0, "127.0.0.1")
                .await();

        plant.start("""
                brokers: [{url: 'mqtt://127.0.0.1:%d', format: sparkplug, primary_host: scada}]
                lines: [{id: gas, port: '${DIR}/gas', devices: [{id: argon, model: rrg12, address: 1}]}]
                """.formatted(broker.actualPort()));

        plant.logs().awaitLine("spBv1.0/STATE/scada, so the primary host cannot be heard and nothing is published");
    }

    @Test
    void itIsSaidTelemetryGoesOnAndTheFailsafeCountsItAsAnOutage() throws IOException {
        Set<String> topics = ConcurrentHashMap.newKeySet();
        MqttServer broker = MqttServer.create(plant.own(new EventLoop()).vertx())
                .endpointHandler(client -> client.publishAutoAck(true)
                        .publishHandler(message -> topics.add(message.topicName()))
                        .subscribeHandler(request -> client.subscribeAcknowledge(
                                request.messageId(), List.of(MqttQoS.FAILURE, MqttQoS.FAILURE)))
                        .accept(false))
                .listen(0, "127.0.0.1")
                .await();
        Rrg12Simulator controller = new Rrg12Simulator(1, InstantSource.system());
        plant.cable("gas", controller);

        plant.start("""
                brokers: [{url: 'mqtt://127.0.0.1:%d'}]
                lines: [{id: gas, port: '${DIR}/gas', devices: [{id: argon, model: rrg12, address: 1, failsafe: {after: 2s, set: {gate: closed}}}]}]
                """.formatted(broker.actualPort()));

        plant.logs().awaitLine("it refused the subscription to meterwire/plant/+/set/+ and meterwire/plant/+/command");
        eventually()
                .until(() -> topics.contains(Plant.ROOT + "argon/telemetry") && (controller.flags() & 0x0C) == 0x08);
    }
}
