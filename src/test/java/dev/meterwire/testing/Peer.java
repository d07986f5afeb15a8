package dev.meterwire.testing;

import static dev.meterwire.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.meterwire.mqtt.Message;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.mqtt.MqttClient;
import io.vertx.mqtt.MqttClientOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** Someone else at the broker: it hears everything, and can publish. */
public final class Peer implements AutoCloseable {
    public static final ObjectMapper JSON = new ObjectMapper();

    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final List<Message> messages = new ArrayList<>();
    private final Set<Integer> acknowledged = ConcurrentHashMap.newKeySet();
    private final Map<String, MqttProperties> properties = new HashMap<>();
    private final MqttClient client;

    public Peer(int port) {
        this(port, "#", new MqttClientOptions());
    }

    public Peer(int port, String filter, MqttClientOptions options) {
        options.setMaxInflightQueue(10_000).setMaxMessageSize(64 << 20);
        try {
            // Moquette now and then hangs up on a SUBSCRIBE that follows its CONNACK very closely.
            client = eventually().until(() -> subscribe(port, filter, options), MqttClient::isConnected);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private MqttClient subscribe(int port, String filter, MqttClientOptions options) {
        CompletableFuture<Object> settled = new CompletableFuture<>();
        MqttClient attempt = MqttClient.create(vertx, options)
                .subscribeCompletionHandler(settled::complete)
                .closeHandler(settled::complete)
                .publishCompletionHandler(acknowledged::add)
                .publishHandler(message -> heard(
                        message.properties(),
                        new Message(
                                message.topicName(),
                                message.payload().getBytes(),
                                message.qosLevel() != MqttQoS.AT_MOST_ONCE,
                                message.isRetain())));
        attempt.connect(port, "127.0.0.1")
                .onSuccess(connected -> attempt.subscribe(filter, 1))
                .onFailure(settled::completeExceptionally);
        settled.join();
        return attempt;
    }

    /** One that speaks MQTT 5. */
    public static Peer mqtt5(int port) {
        MqttClientOptions options = new MqttClientOptions();
        options.setVersion(5);
        return new Peer(port, "#", options);
    }

    public static JsonNode json(byte[] payload) {
        try {
            return JSON.readTree(payload);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public synchronized List<Message> messages() {
        return List.copyOf(messages);
    }

    /** Every payload so far on the topic, but for empty ones. */
    public List<JsonNode> on(String topic) {
        return messages().stream()
                .filter(message -> message.topic().equals(topic) && message.payload().length > 0)
                .map(message -> json(message.payload()))
                .toList();
    }

    /** The newest payload on the topic; a missing node if there is none. */
    public synchronized JsonNode last(String topic) {
        for (int index = messages.size() - 1; index >= 0; index--) {
            if (messages.get(index).topic().equals(topic)) {
                return json(messages.get(index).payload());
            }
        }
        return JSON.missingNode();
    }

    /** Waits until the newest payload on the topic passes the test, and returns it. */
    public JsonNode awaitLast(String topic, Predicate<JsonNode> test) {
        return eventually()
                .alias(topic)
                .until(() -> last(topic), payload -> !payload.isMissingNode() && test.test(payload));
    }

    public void publish(String topic, String payload) {
        publish(Message.of(topic, payload.getBytes(UTF_8)));
    }

    /** Returns when the broker has it. */
    public void publish(Message message) {
        publish(message, MqttProperties.NO_PROPERTIES);
    }

    /** The MQTT 5 properties of the newest message on the topic. */
    public synchronized MqttProperties propertiesOn(String topic) {
        return properties.get(topic);
    }

    public void publish(Message message, MqttProperties properties) {
        MqttQoS qos = message.acknowledged() ? MqttQoS.AT_LEAST_ONCE : MqttQoS.AT_MOST_ONCE;
        int id = client.publish(
                        message.topic(), Buffer.buffer(message.payload()), qos, false, message.retained(), properties)
                .await();
        eventually().until(() -> !message.acknowledged() || acknowledged.remove(id));
    }

    @Override
    public void close() {
        vertx.close().await();
    }

    private synchronized void heard(MqttProperties its, Message message) {
        properties.put(message.topic(), its);
        messages.add(message);
    }
}
