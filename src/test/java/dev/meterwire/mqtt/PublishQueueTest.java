package dev.meterwire.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.codec.mqtt.MqttConnectReturnCode;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.vertx.core.Future;
import io.vertx.mqtt.messages.MqttConnAckMessage;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class PublishQueueTest {
    private static final int NOT_AUTHORISED = 0x87;

    private SimulatedLink link = new SimulatedLink(BrokerOptions.DEFAULTS);
    private Future<Void> big;
    private Future<Void> reading;

    private void sendAtEachConnection(int bytes) {
        link.onConnection = () -> {
            link.offer("status", "online", 10);
            big = link.publish("big", "big", bytes);
            reading = link.publish("telemetry", "reading", 300);
        };
        link.connect();
        link.time.advance(Duration.ofSeconds(30));
    }

    @Test
    void theMessageThatDrawsTheHangUpIsFoundAndTheRestGetsThrough() {
        link.manners = packet -> packet.size > 8192 ? SimulatedLink.HANG_UP : 0;
        sendAtEachConnection(20_000);

        assertThat(MessageRefusedException.isTooLarge(big.cause())).isTrue();
        assertThat(reading.succeeded()).isTrue();
        assertThat(link.endings).hasSize(4).last().asString().contains("20023 bytes on big", "too large");
        assertThat(link.limits.roomOn("other")).isBetween(9000, 10_011);
    }

    @Test
    void whatIsRefusedForItsTopicIsKeptAndGoesOnceTheRulesAllowIt() {
        link.manners = packet -> packet.topic().equals("big") ? SimulatedLink.HANG_UP : 0;
        sendAtEachConnection(100);
        assertThat(reading.succeeded()).isTrue();
        assertThat(big.isComplete()).isFalse();
        assertThat(link.queue.fault().orElseThrow()).contains("on big", "hangs up");

        link.manners = packet -> 0;
        link.time.advance(Duration.ofMinutes(3));
        assertThat(big.succeeded()).isTrue();
        assertThat(link.queue.fault()).isEmpty();
    }

    @Property(seed = "1", tries = 100)
    void aLinkThatKeepsFailingIsNeverBlamedOnAMessage(
            @ForAll @IntRange(min = 1, max = 8000) int lifetimeMillis,
            @ForAll @IntRange(min = 1, max = 100) int speed) {
        link = new SimulatedLink(BrokerOptions.DEFAULTS);
        link.lifetime = Duration.ofMillis(lifetimeMillis);
        link.bytesPerMilli = speed;
        sendAtEachConnection(20_000);
        link.time.advance(Duration.ofMinutes(2));
        link.lifetime = null;
        link.time.advance(Duration.ofMinutes(1));

        assertThat(link.endings).noneMatch(ending -> ending.contains("hangs up"));
        assertThat(big.succeeded()).isTrue();
    }

    @Test
    void aBrokerThatHangsUpOnEverythingCostsNoRecord() {
        link.manners = packet -> SimulatedLink.HANG_UP;
        sendAtEachConnection(20_000);
        link.manners = packet -> 0;
        link.time.advance(Duration.ofSeconds(5));

        assertThat(big.succeeded()).isTrue();
    }

    @Test
    void aRefusedMessageIsKeptWithThoseBehindItWhileOtherTopicsGoOn() {
        link.manners = packet -> packet.topic().equals("a") ? NOT_AUTHORISED : 0;
        link.connect();
        Future<Void> first = link.publish("a", "a1", 0);
        link.publish("a", "a2", 0);
        Future<Void> offered = link.offer("a", "state", 0);
        link.time.advanceMillis(100);
        link.publish("a", "a3", 0);
        link.publish("b", "b1", 0);
        link.time.advance(Duration.ofMinutes(1));
        assertThat(first.isComplete()).isFalse();
        assertThat(offered.cause()).isInstanceOf(MessageRefusedException.class);
        assertThat(link.queue.fault().orElseThrow()).contains("not authorised");

        link.manners = packet -> 0;
        link.time.advance(Duration.ofSeconds(16));
        assertThat(link.taken).containsExactly("b1", "a1", "a2", "a3");
        assertThat(link.queue.fault()).isEmpty();
        assertThat(link.endings).isEmpty();
    }

    @Test
    void aBrokerThatRefusesAndThenHangsUpStillGetsTheRest() {
        link.manners = packet -> {
            boolean afterTheRefusal =
                    packet.topic().equals("telemetry") && !link.limits.hangUps().isForbidden("big");
            return packet.topic().equals("big") ? NOT_AUTHORISED : afterTheRefusal ? SimulatedLink.HANG_UP : 0;
        };
        sendAtEachConnection(100);

        assertThat(link.endings).singleElement().asString().contains("on big and hung up");
        assertThat(reading.succeeded()).isTrue();
        assertThat(big.isComplete()).isFalse();
    }

    @Test
    void whatIsDiscardedWithoutAWordIsSentAgainWithinSeconds() {
        Set<Packet> seen = new HashSet<>();
        link.manners = packet -> seen.add(packet) && seen.size() > 2 ? SimulatedLink.SILENCE : 0;
        link.connect();
        IntStream.rangeClosed(1, 5).forEach(count -> link.publish("t", "m" + count, 0));
        link.time.advance(Duration.ofSeconds(5));

        assertThat(link.taken).containsExactly("m1", "m2", "m3", "m4", "m5");
        assertThat(link.endings).isEmpty();
    }

    @Test
    void aSlowLinkIsSentNothingTwiceAndABrokerThatAcknowledgesNothingIsLeft() {
        link.bytesPerMilli = 1;
        link.connect();
        link.publish("t", "slow", 20_000);
        link.time.advance(Duration.ofMinutes(1));
        assertThat(link.taken).containsExactly("slow");

        link.manners = packet -> SimulatedLink.SILENCE;
        link.publish("t", "ignored", 0);
        link.time.advance(Duration.ofSeconds(30));
        assertThat(link.endings).containsExactly("it does not acknowledge what we publish");
    }

    @Test
    void noSecondExceedsTheRateAndLiveValuesGetTheirShare() {
        link = new SimulatedLink(new BrokerOptions(false, true, 1000, List.of(new RateLimit(20, 1)), false));
        link.connect();
        IntStream.range(0, 100).forEach(count -> link.publish("t", "stored", 0));
        link.offer("s", "live", 0);
        Future<Void> vouched = link.queue.roundTrip();
        link.time.advance(Duration.ofSeconds(3));
        assertThat(vouched.isComplete()).isFalse();
        link.time.advance(Duration.ofSeconds(5));

        assertThat(vouched.succeeded()).isTrue();
        assertThat(link.taken).hasSize(101);
        assertThat(link.taken.indexOf("live")).isLessThan(10);
        assertThat(IntStream.range(20, 101))
                .allMatch(index -> link.takenAt.get(index) - link.takenAt.get(index - 20) >= 1000);
    }

    @Test
    void theConnackSetsTheSizeTheWindowAndTheQos() {
        MqttProperties properties = new MqttProperties();
        properties.add(new MqttProperties.IntegerProperty(MqttProperties.RECEIVE_MAXIMUM, 3));
        properties.add(new MqttProperties.IntegerProperty(MqttProperties.MAXIMUM_PACKET_SIZE, 600));
        link.limits.connected(MqttConnAckMessage.create(MqttConnectReturnCode.CONNECTION_ACCEPTED, false, properties));
        link.connect();
        assertThat(MessageRefusedException.isTooLarge(
                        link.publish("t", "huge", 600).cause()))
                .isTrue();
        IntStream.range(0, 20).forEach(count -> link.publish("t", "m", 0));
        link.time.advanceMillis(500);
        assertThat(link.taken).hasSize(20);
        assertThat(link.mostUnanswered).isEqualTo(3);

        properties.add(new MqttProperties.IntegerProperty(MqttProperties.MAXIMUM_QOS, 0));
        link.limits.connected(MqttConnAckMessage.create(MqttConnectReturnCode.CONNECTION_ACCEPTED, false, properties));
        Future<Void> withoutPuback = link.publish("t", "m", 0);
        assertThat(withoutPuback.isComplete()).isFalse();
        link.time.advanceMillis(100);
        assertThat(withoutPuback.succeeded()).isTrue();
    }
}
