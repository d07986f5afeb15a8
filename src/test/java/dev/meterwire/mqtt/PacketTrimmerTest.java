package dev.meterwire.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.json.CommandJson;
import dev.meterwire.protocol.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.mqtt.MqttDecoder;
import io.netty.handler.codec.mqtt.MqttEncoder;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttVersion;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class PacketTrimmerTest {
    @Provide
    Arbitrary<List<Integer>> sizes() {
        int edge = PacketTrimmer.LONGEST - 5;
        return Arbitraries.of(0, 1, 122, 123, 16_378, 16_379, edge - 1, edge, edge + 1, 300_000)
                .list()
                .ofMinSize(1)
                .ofMaxSize(4);
    }

    private static byte[] publish(byte[] payload) {
        EmbeddedChannel encoder = new EmbeddedChannel(MqttEncoder.INSTANCE);
        encoder.writeOutbound(MqttMessageBuilders.publish()
                .topicName("t")
                .qos(MqttQoS.AT_LEAST_ONCE)
                .messageId(1)
                .payload(Unpooled.wrappedBuffer(payload))
                .build());
        ByteBuf packet = encoder.readOutbound();
        byte[] bytes = ByteBufUtil.getBytes(packet);
        packet.release();
        return bytes;
    }

    @Property(seed = "1", tries = 60)
    void shortMessagesPassWholeAndLongOnesAreCutInAnyChunks(@ForAll("sizes") List<Integer> sizes, @ForAll long seed) {
        Random random = new Random(seed);
        List<byte[]> payloads = sizes.stream().map(size -> new byte[size]).toList();
        payloads.forEach(random::nextBytes);
        EmbeddedChannel channel =
                new EmbeddedChannel(new PacketTrimmer(false, () -> {}), new MqttDecoder(PacketTrimmer.LONGEST_PACKET));

        byte[] stream = payloads.stream()
                .map(PacketTrimmerTest::publish)
                .reduce(Bytes::join)
                .orElseThrow();
        for (int at = 0; at < stream.length; ) {
            int length = Math.min(stream.length - at, 1 + random.nextInt(random.nextBoolean() ? 3 : 20_000));
            channel.writeInbound(Unpooled.copiedBuffer(stream, at, length));
            at += length;
        }

        for (byte[] payload : payloads) {
            MqttPublishMessage message = channel.readInbound();
            assertThat(ByteBufUtil.getBytes(message.payload()))
                    .isEqualTo(Arrays.copyOf(payload, Math.min(payload.length, PacketTrimmer.LONGEST - 5)));
            message.release();
        }
        assertThat(channel.finish()).isFalse();
    }

    @Property(seed = "1", tries = 30)
    void longPropertiesNeverLeaveAPayloadThatLooksWhole(@ForAll long seed) {
        Random random = new Random(seed);
        MqttProperties properties = new MqttProperties();
        int pairs = random.nextInt(4);
        for (int pair = 0; pair < pairs; pair++) {
            properties.add(new MqttProperties.UserProperty("k" + pair, "v".repeat(40_000)));
        }
        EmbeddedChannel client =
                mqtt5(new PacketTrimmer(true, () -> {}), new MqttDecoder(PacketTrimmer.LONGEST_PACKET));
        EmbeddedChannel broker = mqtt5();
        for (int size : List.of(100_000, 4)) {
            broker.writeOutbound(MqttMessageBuilders.publish()
                    .topicName("t")
                    .qos(MqttQoS.AT_LEAST_ONCE)
                    .messageId(1)
                    .properties(size == 4 ? MqttProperties.NO_PROPERTIES : properties)
                    .payload(Unpooled.wrappedBuffer(new byte[size]))
                    .build());
            ByteBuf packet = broker.readOutbound();
            while (packet.isReadable()) {
                client.writeInbound(packet.readBytes(
                        Math.min(packet.readableBytes(), 1 + random.nextInt(random.nextBoolean() ? 3 : 20_000))));
            }
            packet.release();
        }

        assertThat(client.<MqttPublishMessage>readInbound().payload().readableBytes())
                .isGreaterThan(CommandJson.MAX_BYTES);
        assertThat(client.<MqttPublishMessage>readInbound().payload().readableBytes())
                .isEqualTo(4);
    }

    /** The codec learns the version from a CONNECT that passes through it. */
    private static EmbeddedChannel mqtt5(ChannelHandler... handlers) {
        EmbeddedChannel channel = new EmbeddedChannel(handlers);
        channel.pipeline().addLast(MqttEncoder.INSTANCE);
        channel.writeOutbound(MqttMessageBuilders.connect()
                .protocolVersion(MqttVersion.MQTT_5)
                .clientId("c")
                .build());
        channel.releaseOutbound();
        return channel;
    }
}
