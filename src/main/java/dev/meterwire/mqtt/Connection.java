package dev.meterwire.mqtt;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Hosts;
import dev.meterwire.runtime.Words;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.mqtt.MqttClient;
import io.vertx.mqtt.MqttConnectionException;
import io.vertx.mqtt.messages.MqttConnAckMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One attempt at a connection, and its life. It is never used again: the library's client does not reconnect well. */
final class Connection implements Session, InFlight.Transport {
    /**
     * How a connection ended.
     *
     * @param at on the monotonic clock
     * @param byBroker whether the broker closed a connection that it had accepted
     * @param retrySoon whether it has taught the agent something, so that the next attempt will differ
     */
    record Ending(String cause, long at, boolean byBroker, boolean retrySoon) {}

    /** What outlives a broker's connections. */
    interface Owner {
        BrokerLimits limits();

        OptionalSubscriptions optionalSubscriptions();

        FaultLog faults();

        /** Whether a command that came late could do harm. */
        boolean takesWrites();

        /** Completes when what has arrived so far has been dealt with. */
        Future<Void> digested();

        /** {@link Connection#fault} may have changed. */
        void faultChanged();
    }

    private static final Duration LONGEST_PATIENCE = Duration.ofSeconds(20);
    private static final Duration SHORTEST_PATIENCE = Duration.ofSeconds(3);
    private static final int FLUSH_AT_LEAST_EVERY = 64;

    private static final int READ_BYTES = 4096;

    private final BrokerConfig config;
    private final Context context;
    private final Clock clock;
    private final Owner owner;
    private final BrokerLimits limits;
    private final Watchdog watchdog;
    private final StallDetector stalls;
    private final PublishQueue queue;
    private final ReasonCodes reasons = new ReasonCodes();
    private final Alarm patience;
    private final Promise<Ending> ended = Promise.promise();
    private @Nullable MqttClient client;
    private @Nullable MessageReader reader;
    private @Nullable Subscriptions subscriptions;
    private @Nullable ChannelPipeline pipeline;
    private @Nullable Throwable trouble;
    private boolean over;

    Connection(BrokerConfig config, Context context, Owner owner) {
        this.config = config;
        this.context = context;
        this.clock = Clock.on(context);
        this.owner = owner;
        this.limits = owner.limits();
        this.watchdog = new Watchdog(clock, this::ping, this::silent);
        this.stalls = new StallDetector(clock, this::ping, owner::takesWrites);
        this.queue = new PublishQueue(this, limits, stalls, clock, owner.faults(), owner::faultChanged);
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
        return over;
    }

    /** Why stored records are not being delivered, if the broker refuses them. */
    Optional<String> fault() {
        return queue.fault();
    }

    /** Connects and subscribes. Completes with the filters that the broker refused; if it fails, the connection ends. */
    Future<List<String>> open(Dialog dialog, Consumer<Incoming> receiver, int attempt) {
        patience.after(patience(config));
        if (dialog.gathers()) {
            queue.leavePaceToFormat();
        }
        Optional<Message> will = dialog.will();
        return Hosts.resolve(context, config.server().host(), attempt)
                .compose(address -> over ? gone() : connect(will, receiver, address))
                .compose(connected -> requireNonNull(subscriptions).subscribe(dialog.subscriptions()))
                .andThen(done -> patience.cancel())
                .compose(refused -> subscribeOptionally(dialog).map(refused))
                .onFailure(failure ->
                        failed(failure, will.filter(Message::retained).isPresent()));
    }

    @Override
    public Future<Void> publish(Message message) {
        return send(new Packet(message, true));
    }

    @Override
    public Future<Void> offer(Message message) {
        return send(new Packet(message, false));
    }

    Future<Void> send(Packet packet) {
        return queue.add(packet);
    }

    @Override
    public Future<Void> roundTrip() {
        return queue.roundTrip();
    }

    @Override
    public int roomOn(String topic) {
        return limits.roomOn(topic);
    }

    @Override
    public boolean fits(String topic, int payloadBytes) {
        return limits.fits(topic, Packet.sizeOf(topic, payloadBytes));
    }

    @Override
    public boolean isPaced() {
        return queue.isPaced();
    }

    @Override
    public Future<Void> write(int id, Packet packet) {
        watchdog.wrote();
        MqttProperties properties = MqttProperties.NO_PROPERTIES;
        if (packet.correlation.length > 0) {
            properties = new MqttProperties();
            properties.add(new MqttProperties.BinaryProperty(MqttProperties.CORRELATION_DATA, packet.correlation));
        }
        MqttQoS qos = id == 0 ? MqttQoS.AT_MOST_ONCE : MqttQoS.AT_LEAST_ONCE;
        boolean retained = packet.message.retained() && limits.retains();
        return requireNonNull(client)
                .publish(id, packet.topic(), Buffer.buffer(packet.message.payload()), qos, false, retained, properties)
                .<Void>mapEmpty()
                .onFailure(failure -> {
                    if (failure instanceof IOException) {
                        hungUp("the connection broke");
                    } else {
                        abort("publishing failed: " + Words.cause(failure));
                    }
                });
    }

    /** Not the client's ping, whose own timeout would end a connection that is slowly receiving a long message. */
    @Override
    public void writePing() {
        watchdog.wrote();
        ChannelFuture unused = requireNonNull(pipeline).writeAndFlush(MqttMessage.PINGREQ);
    }

    @Override
    public void abort(String cause) {
        end(new Ending(cause, clock.nanos(), false, false));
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
        Future<Void> left = leaving == null || over
                ? Future.succeededFuture()
                : leaving.closeHandler(null).disconnect();
        return left.timeout(1, TimeUnit.SECONDS).otherwiseEmpty().andThen(done -> abort(cause));
    }

    private Future<Void> connect(Optional<Message> will, Consumer<Incoming> receiver, String address) {
        MqttClient opening = MqttClient.create(context.owner(), ClientOptions.of(config, will, limits));
        client = opening;
        subscriptions = new Subscriptions(opening, config.options().mqtt5());
        reader = new MessageReader(opening, context, stalls, receiver, owner::digested, this::isOver);
        opening.publishHandler(reader::read)
                .publishCompletionHandler(id -> queue.acknowledged(id, reasons.takeAcknowledgement(id)))
                .pingResponseHandler(pong -> queue.pingAnswered())
                .exceptionHandler(this::troubled)
                .closeHandler(closed -> hungUp("the broker closed the connection"));
        // The name goes along for TLS, which sends it as SNI and checks the certificate against it.
        String host = config.server().host();
        String serverName = config.tls() == null || host.equals(address) || host.contains(":") ? null : host;
        return opening.connect(config.server().port(), address, serverName)
                .compose(accepted -> over ? gone() : accepted(opening, accepted));
    }

    private Future<Void> accepted(MqttClient connected, MqttConnAckMessage answer) {
        pipeline = Internals.get(connected, "connection", NetSocketInternal.class)
                .channelHandlerContext()
                .pipeline();
        pipeline.addBefore(
                "mqttEncoder", "trimmer", new PacketTrimmer(config.options().mqtt5(), watchdog::heard));
        // A batch of messages then costs one write.
        pipeline.addBefore("mqttEncoder", "flushes", new FlushConsolidationHandler(FLUSH_AT_LEAST_EVERY, true));
        pipeline.channel().config().setRecvByteBufAllocator(new FixedRecvByteBufAllocator(READ_BYTES));
        Duration keepAlive = config.keepAlive();
        if (config.options().mqtt5()) {
            pipeline.addAfter("mqttDecoder", "reasons", reasons);
            limits.connected(answer);
            int asked = requireNonNullElse(answer.serverKeepAlive(), 0);
            keepAlive = asked > 0 && asked < keepAlive.toSeconds() ? Duration.ofSeconds(asked) : keepAlive;
        }
        limits.hangUps().connected();
        watchdog.start(keepAlive);
        stalls.start();
        return Future.succeededFuture();
    }

    private Future<Void> subscribeOptionally(Dialog dialog) {
        if (config.options().mqtt5()) {
            // Live messages carry the retain flag too, so the end of the replay has to be marked.
            ping().onSuccess(answered -> requireNonNull(reader).replayEnded());
        }
        return owner.optionalSubscriptions()
                .subscribe(dialog.optionalSubscriptions(), requireNonNull(subscriptions))
                .compose(done -> over ? gone() : Future.succeededFuture());
    }

    private Future<Void> ping() {
        return queue.ping();
    }

    private void troubled(Throwable failure) {
        trouble = failure;
        // A reset is followed by the close, which tells more.
        if (!(failure instanceof IOException) || pipeline == null) {
            failed(failure, false);
        }
    }

    private void failed(Throwable failure, boolean retainedWill) {
        Throwable cause = trouble != null ? trouble : failure;
        boolean learnt = failure instanceof MqttConnectionException refusal && limits.refused(refusal.code());
        end(new Ending(
                ConnectErrors.of(cause, config, retainedWill && limits.retains()), clock.nanos(), false, learnt));
    }

    private void silent(String cause) {
        end(new Ending(cause, watchdog.heardAt(), false, false));
    }

    private void hungUp(String cause) {
        end(new Ending(
                cause + reasons.disconnectReason().map(reason -> ": " + reason).orElse(""),
                clock.nanos(),
                true,
                false));
    }

    private void end(Ending ending) {
        if (over) {
            return;
        }
        over = true;
        patience.cancel();
        watchdog.stop();
        stalls.stop();
        boolean suspicious = ending.byBroker() && reasons.mayBlameMessage();
        boolean subscribing = owner.optionalSubscriptions().ended(suspicious);
        boolean retaining = suspicious && queue.isTryingRetained();
        Optional<String> finding = queue.end(ending.cause(), suspicious);
        String cause = finding.orElse(ending.cause() + (retaining ? ConnectErrors.AFTER_RETAINED : ""));
        ended.complete(new Ending(
                cause,
                ending.at(),
                ending.byBroker() && !retaining,
                ending.retrySoon() || subscribing || finding.isPresent()));
        if (subscriptions != null) {
            subscriptions.end(ending.cause());
        }
        if (pipeline != null) {
            // From the head of the pipeline, so that nothing waits to be flushed into a dead link.
            ChannelFuture unused = pipeline.firstContext().close();
        } else if (client != null) {
            client.disconnect();
        }
    }

    private static Future<Void> gone() {
        return Future.failedFuture("the connection has ended");
    }
}
