package dev.meterwire.mqtt;

import dev.meterwire.runtime.Contexts;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.mqtt.MqttClient;
import io.vertx.mqtt.messages.MqttPublishMessage;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Passes on the messages that one connection receives, acknowledges them, and slows a flood down. */
final class MessageReader {
    /** A flood is read this much at a time, with a message counted as at least {@link #SMALLEST_MESSAGE}. The rest waits at the broker. */
    private static final int BATCH_BYTES = 32 * 1024;

    private static final int SMALLEST_MESSAGE = 256;

    private final MqttClient client;
    private final Context context;
    private final StallDetector stalls;
    private final Consumer<Incoming> receiver;
    private final Supplier<Future<Void>> digested;
    private final BooleanSupplier ended;
    private boolean replayEnded;
    private int undigestedBytes;

    /** @param digested completes when what has arrived so far has been dealt with */
    MessageReader(
            MqttClient client,
            Context context,
            StallDetector stalls,
            Consumer<Incoming> receiver,
            Supplier<Future<Void>> digested,
            BooleanSupplier ended) {
        this.client = client;
        this.context = context;
        this.stalls = stalls;
        this.receiver = receiver;
        this.digested = digested;
        this.ended = ended;
    }

    /** From now on a message with the retain flag is a live one. */
    void replayEnded() {
        replayEnded = true;
    }

    void read(MqttPublishMessage packet) {
        if (ended.getAsBoolean()) {
            return;
        }
        boolean acknowledged = packet.qosLevel() != MqttQoS.AT_MOST_ONCE;
        Message message = new Message(
                packet.topicName(), packet.payload().getBytes(), acknowledged, packet.isRetain() && !replayEnded);
        receiver.accept(new Incoming(message, packet.isRetain(), stalls.arrived(), packet.properties()));
        pauseAfterBatch(message.payload().length);
        if (acknowledged) {
            // After the command is on its way, so that it does not wait for this write.
            Contexts.run(context, () -> unlessEnded(packet::ack));
        }
    }

    private void pauseAfterBatch(int bytes) {
        undigestedBytes += Math.max(SMALLEST_MESSAGE, bytes);
        if (undigestedBytes >= BATCH_BYTES) {
            undigestedBytes = 0;
            unlessEnded(client::pause);
            digested.get().onComplete(done -> unlessEnded(client::resume));
        }
    }

    private void unlessEnded(Runnable action) {
        if (!ended.getAsBoolean()) {
            action.run();
        }
    }
}
