package dev.meterwire.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.command.DispatcherWarmUp;
import dev.meterwire.config.Config;
import dev.meterwire.event.Result;
import dev.meterwire.json.CommandJson;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineWarmUp;
import dev.meterwire.runtime.Clock;
import dev.meterwire.store.JournalWarmUp;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.mqtt.MqttDecoder;
import io.netty.handler.codec.mqtt.MqttEncoder;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.vertx.core.Vertx;
import java.util.List;

/**
 * Runs each part of a command's path a few times, on objects of its own, so that the first real commands do not wait
 * while their code is loaded and compiled. Nothing reaches the bus, the store, a broker or a wire.
 */
final class CommandWarmUp {
    /** By then the first readings are out. */
    private static final long DELAY_MILLIS = 700;

    /** The JVM raises its thresholds while its compiler is busy, so many rounds at once would leave most of the code as it is. */
    private static final int ROUNDS = 8;

    private static final long INTERVAL_MILLIS = 150;

    private CommandWarmUp() {}

    /** Off the event loop, and only for a site where something can be written. */
    static void schedule(Vertx vertx, Config config) {
        if (config.lines().stream()
                .flatMap(line -> line.devices().stream())
                .anyMatch(device -> mayBeWritten(device, config))) {
            for (int round = 0; round < ROUNDS; round++) {
                vertx.setTimer(DELAY_MILLIS + round * INTERVAL_MILLIS, timer -> {
                    Clock clock = Clock.on(vertx.getOrCreateContext());
                    vertx.executeBlocking(() -> run(config, clock), false);
                });
            }
        }
    }

    /** Returns the results of the commands that the simulators were sent. */
    static List<Result> run(Config config, Clock clock) {
        DispatcherWarmUp.run(clock);
        List<Result> results = LineWarmUp.run(config.lines(), device -> mayBeWritten(device, config), clock);
        EmbeddedChannel codec = new EmbeddedChannel(MqttEncoder.INSTANCE, new MqttDecoder());
        for (Result result : results) {
            JournalWarmUp.run(result);
            byte[] payload = Json.object(EventJson.of(result));
            CommandJson.bare(
                    result.command().device(),
                    "point",
                    payload,
                    result.command().origin());
            CommandJson.command(
                    result.command().device(),
                    "{\"id\":\"a\",\"set\":{\"point\":1}}".getBytes(UTF_8),
                    result.command().origin());
            codec.writeOutbound(MqttMessageBuilders.publish()
                    .topicName("topic")
                    .messageId(1)
                    .qos(MqttQoS.AT_LEAST_ONCE)
                    .payload(Unpooled.wrappedBuffer(payload))
                    .build());
            codec.writeInbound(codec.<Object>readOutbound());
        }
        codec.finishAndReleaseAll();
        return results;
    }

    private static boolean mayBeWritten(DeviceConfig device, Config config) {
        return !device.access().writable().isEmpty()
                || device.failsafe() != null
                || config.process().writesTo(device.id());
    }
}
