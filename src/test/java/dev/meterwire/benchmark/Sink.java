package dev.meterwire.benchmark;

import dev.meterwire.agent.EventLoop;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.vertx.core.buffer.Buffer;
import io.vertx.mqtt.MqttEndpoint;
import io.vertx.mqtt.MqttServer;
import io.vertx.mqtt.MqttServerOptions;
import java.util.Collections;
import java.util.concurrent.atomic.AtomicLong;

/** The least that an agent takes for a broker: it acknowledges and counts, so that the figures are the agent's own. */
final class Sink implements AutoCloseable {
    private final EventLoop loop = new EventLoop();
    private final AtomicLong telemetry = new AtomicLong();
    private final int port;
    private volatile MqttEndpoint agent;
    private volatile Runnable onState = () -> {};

    Sink() {
        port = MqttServer.create(loop.vertx(), new MqttServerOptions().setMaxMessageSize(1 << 20))
                .endpointHandler(this::accept)
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
    }

    int port() {
        return port;
    }

    long telemetry() {
        return telemetry.get();
    }

    void onState(Runnable listener) {
        onState = listener;
    }

    void publish(String topic, String payload) {
        agent.publish(topic, Buffer.buffer(payload), MqttQoS.AT_LEAST_ONCE, false, false);
    }

    @Override
    public void close() {
        loop.close();
    }

    private void accept(MqttEndpoint client) {
        agent = client;
        client.publishAutoAck(true)
                .exceptionHandler(reset -> client.close())
                .subscribeHandler(request -> client.subscribeAcknowledge(
                        request.messageId(),
                        Collections.nCopies(request.topicSubscriptions().size(), MqttQoS.AT_LEAST_ONCE)))
                .publishHandler(message -> {
                    if (message.topicName().endsWith("/telemetry")) {
                        telemetry.incrementAndGet();
                    } else if (message.topicName().endsWith("/state")) {
                        onState.run();
                    }
                })
                .accept(false);
    }
}
