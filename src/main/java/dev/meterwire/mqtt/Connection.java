package dev.meterwire.mqtt;

import static java.util.Objects.requireNonNull;

import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Contexts;
import dev.meterwire.runtime.Hosts;
import dev.meterwire.runtime.Words;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.mqtt.MqttClient;
import io.vertx.mqtt.messages.MqttPublishMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One attempt at a connection, and its life. It is never used again: the library's client does not reconnect well. */
final class Connection implements Session {
    /**
     * How a connection ended.
     *
     * @param at on the monotonic clock
     * @param byBroker whether the broker closed a connection that it had accepted
     */
    record Ending(String cause, long at, boolean byBroker) {}

    private static final Duration LONGEST_PATIENCE = Duration.ofSeconds(20);
    private static final Duration SHORTEST_PATIENCE = Duration.ofSeconds(3);
    private static final int SUBSCRIPTION_REFUSED = 0x80;
    private static final int FLUSH_AT_LEAST_EVERY = 64;

    /** A flood is taken in gulps of this, with a message counted as at least {@link #SMALLEST_MESSAGE}: the rest waits at the broker. */
    private static final int GULP_BYTES = 32 * 1024;

    private static final int SMALLEST_MESSAGE = 256;
    private static final int READ_BYTES = 4096;

    private final BrokerConfig config;
    private final Context context;
    private final Clock clock;
    private final Supplier<Future<Void>> digested;
    private final Watchdog watchdog;
    private final Alarm patience;
    private final Promise<Ending> ended = Promise.promise();
    private final Promise<List<Integer>> granted = Promise.promise();
    /** By packet id, oldest first. */
    private final Map<Integer, Promise<Void>> unacknowledged = new LinkedHashMap<>();

    private final Deque<Promise<Void>> pings = new ArrayDeque<>();
    private @Nullable MqttClient client;
    private @Nullable ChannelPipeline pipeline;
    private @Nullable Throwable trouble;
    private int packetId;
    private int undigestedBytes;

    /** @param digested completes when what has arrived so far has been dealt with */
    Connection(BrokerConfig config, Context context, Supplier<Future<Void>> digested) {
        this.digested = digested;
        this.config = config;
        this.context = context;
        this.clock = Clock.on(context);
        this.watchdog = new Watchdog(clock, config.keepAlive(), this::roundTrip, this::silent);
        this.patience = new Alarm(
                clock, () -> abort(config.server() + " does not answer, or accepts the connection and never greets"));
    }

    /** How long connecting and subscribing may take. The library would wait for ever. */
    static Duration patience(BrokerConfig config) {
        Duration wanted = config.keepAlive().multipliedBy(3).dividedBy(2);
        return Collections.min(List.of(LONGEST_PATIENCE, Collections.max(List.of(SHORTEST_PATIENCE, wanted))));
    }

    Future<Ending> ended() {
        return ended.future();
    }

    boolean isOver() {
        return ended.future().isComplete();
    }

    /** Connects and subscribes. Completes with the filters that the broker refused; if it fails, the connection ends. */
    Future<List<String>> open(Dialog dialog, int attempt) {
        patience.after(patience(config));
        return Hosts.resolve(context, config.server().host(), attempt)
                .compose(address -> isOver() ? over() : connect(dialog, address))
                .compose(connected -> subscribe(
                        Stream.concat(dialog.subscriptions().stream(), dialog.optionalSubscriptions().stream())
                                .toList()))
                .map(refused -> refused.stream()
                        .filter(dialog.subscriptions()::contains)
                        .toList())
                .andThen(done -> patience.cancel())
                .onFailure(failure -> abort(explain(failure)));
    }

    @Override
    public Future<Void> publish(Message message) {
        if (isOver()) {
            return over();
        }
        MqttClient sender = requireNonNull(client);
        Buffer payload = Buffer.buffer(message.payload());
        watchdog.wrote(message.acknowledged());
        if (!message.acknowledged()) {
            return sender.publish(message.topic(), payload, MqttQoS.AT_MOST_ONCE, false, message.retained())
                    .mapEmpty();
        }
        do {
            packetId = packetId % 0xFFFF + 1;
        } while (unacknowledged.containsKey(packetId));
        Promise<Void> acknowledged = Promise.promise();
        unacknowledged.put(packetId, acknowledged);
        sender.publish(packetId, message.topic(), payload, MqttQoS.AT_LEAST_ONCE, false, message.retained())
                .onFailure(failure -> abort(
                        failure instanceof IOException
                                ? "the connection broke"
                                : "publishing failed: " + Words.cause(failure)));
        return acknowledged.future();
    }

    @Override
    public Future<Void> roundTrip() {
        if (isOver()) {
            return over();
        }
        Promise<Void> answered = Promise.promise();
        pings.add(answered);
        watchdog.wrote(false);
        // Not the client's ping, whose own timeout would end a connection that is slowly receiving a long message.
        ChannelFuture unused = requireNonNull(pipeline).writeAndFlush(MqttMessage.PINGREQ);
        return answered.future();
    }

    @Override
    public void abort(String cause) {
        end(new Ending(cause, clock.nanos(), false));
    }

    @Override
    public void leave(String cause) {
        disconnect(cause);
    }

    /** Ends the connection so that the broker does not send the will. */
    Future<Void> disconnect() {
        return disconnect("the agent disconnected");
    }

    private Future<Void> disconnect(String cause) {
        MqttClient leaving = client;
        Future<Void> left = leaving == null || isOver()
                ? Future.succeededFuture()
                : leaving.closeHandler(null).disconnect();
        return left.timeout(1, TimeUnit.SECONDS).otherwiseEmpty().andThen(done -> abort(cause));
    }

    private Future<Void> connect(Dialog dialog, String address) {
        MqttClient opening = MqttClient.create(context.owner(), ClientOptions.of(config, dialog.will()));
        client = opening;
        opening.publishCompletionHandler(this::acknowledged)
                .pingResponseHandler(pong -> Optional.ofNullable(pings.poll()).ifPresent(Promise::tryComplete))
                .subscribeCompletionHandler(answer -> granted.tryComplete(answer.grantedQoSLevels()))
                .exceptionHandler(this::troubled)
                .closeHandler(closed -> end(new Ending("the broker closed the connection", clock.nanos(), true)))
                .publishHandler(message -> {
                    if (!isOver()) {
                        boolean acknowledged = message.qosLevel() != MqttQoS.AT_MOST_ONCE;
                        dialog.received(new Message(
                                message.topicName(), message.payload().getBytes(), acknowledged, message.isRetain()));
                        swallowed(opening, message.payload().length());
                        // After the command is on its way, so that it does not wait for this write.
                        Contexts.run(context, () -> acknowledge(message));
                    }
                });
        // The name goes along for TLS, which checks the certificate against it.
        String host = config.server().host();
        String serverName = config.tls() == null || host.equals(address) || host.contains(":") ? null : host;
        return opening.connect(config.server().port(), address, serverName)
                .compose(accepted -> isOver() ? over() : fit(opening));
    }

    private Future<Void> fit(MqttClient connected) {
        pipeline = Internals.get(connected, "connection", NetSocketInternal.class)
                .channelHandlerContext()
                .pipeline();
        pipeline.addBefore("mqttEncoder", "trimmer", new PacketTrimmer(watchdog::heard));
        // A batch of messages then costs one write.
        pipeline.addBefore("mqttEncoder", "flushes", new FlushConsolidationHandler(FLUSH_AT_LEAST_EVERY, true));
        pipeline.channel().config().setRecvByteBufAllocator(new FixedRecvByteBufAllocator(READ_BYTES));
        watchdog.start();
        return Future.succeededFuture();
    }

    private Future<List<String>> subscribe(List<String> filters) {
        if (filters.isEmpty()) {
            return Future.succeededFuture(List.of());
        }
        Map<String, Integer> wanted = new LinkedHashMap<>();
        filters.forEach(filter -> wanted.put(filter, 1));
        return requireNonNull(client)
                .subscribe(wanted)
                .compose(sent -> granted.future())
                .map(levels -> IntStream.range(0, filters.size())
                        .filter(index -> index >= levels.size() || levels.get(index) >= SUBSCRIPTION_REFUSED)
                        .mapToObj(filters::get)
                        .toList());
    }

    private void acknowledge(MqttPublishMessage message) {
        if (!isOver() && message.qosLevel() != MqttQoS.AT_MOST_ONCE) {
            message.ack();
        }
    }

    private void swallowed(MqttClient receiver, int bytes) {
        undigestedBytes += Math.max(SMALLEST_MESSAGE, bytes);
        if (undigestedBytes >= GULP_BYTES) {
            undigestedBytes = 0;
            receiver.pause();
            digested.get().onComplete(done -> {
                if (!isOver()) {
                    receiver.resume();
                }
            });
        }
    }

    private void acknowledged(int id) {
        boolean inOrder =
                !unacknowledged.isEmpty() && unacknowledged.keySet().iterator().next() == id;
        Promise<Void> waiting = unacknowledged.remove(id);
        if (waiting != null) {
            watchdog.acknowledged(inOrder);
            waiting.complete();
        }
    }

    private void troubled(Throwable failure) {
        trouble = failure;
        // A reset is followed by the close, which tells more.
        if (!(failure instanceof IOException) || pipeline == null) {
            abort(explain(failure));
        }
    }

    private void silent(String cause) {
        end(new Ending(cause, watchdog.heardAt(), false));
    }

    private String explain(Throwable failure) {
        Throwable cause = trouble != null ? trouble : failure;
        if (Words.cause(cause).matches("Closed|Connection reset.*")) {
            return config.server()
                    + " closed the connection before accepting it; check the port, and whether it needs mqtts:// or a client certificate";
        }
        return ConnectErrors.of(cause, config);
    }

    private void end(Ending ending) {
        if (!ended.tryComplete(ending)) {
            return;
        }
        patience.cancel();
        watchdog.stop();
        if (pipeline != null) {
            // From the head of the pipeline, so that nothing waits to be flushed into a dead link.
            ChannelFuture unused = pipeline.firstContext().close();
        } else if (client != null) {
            client.disconnect();
        }
        List<Promise<?>> waiting = new ArrayList<>(unacknowledged.values());
        waiting.addAll(pings);
        waiting.add(granted);
        unacknowledged.clear();
        pings.clear();
        waiting.forEach(promise -> promise.tryFail(ending.cause()));
    }

    private static Future<Void> over() {
        return Future.failedFuture("the connection has ended");
    }
}
