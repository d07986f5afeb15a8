package dev.meterwire.mqtt;

import static java.util.Objects.requireNonNullElse;

import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.TokenBucket;
import io.netty.handler.codec.mqtt.MqttConnectReturnCode;
import io.vertx.mqtt.messages.MqttConnAckMessage;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;

/** What one broker takes: as configured, as its CONNACK says, and as its hang-ups have shown. It outlives connections. */
final class BrokerLimits {
    /** The formats and the forwarders bound what is in flight; this only has to stay below the number of packet ids. */
    static final int MOST_IN_FLIGHT = 60_000;

    private final BrokerOptions options;
    private final HangUpDiagnosis hangUps;
    private final List<TokenBucket> rates;
    private boolean retains;
    private boolean acknowledges = true;
    private int maxPacket;
    private int maxInFlight = MOST_IN_FLIGHT;

    BrokerLimits(BrokerOptions options, Clock clock) {
        this.options = options;
        this.hangUps = new HangUpDiagnosis(clock);
        this.rates =
                options.rateLimits().stream().map(limit -> limit.bucket(clock)).toList();
        this.retains = options.retain();
        this.maxPacket = options.maxPacket();
    }

    /** Takes in the properties of an MQTT 5 CONNACK. */
    void connected(MqttConnAckMessage answer) {
        retains &= !Boolean.FALSE.equals(answer.retainAvailable());
        acknowledges = requireNonNullElse(answer.maximumQos(), 1) > 0;
        long packet = requireNonNullElse(answer.maximumPacketSize(), 0L);
        maxPacket = packet > 0 ? (int) Math.min(packet, options.maxPacket()) : options.maxPacket();
        int inFlight = requireNonNullElse(answer.receiveMaximum(), 0);
        maxInFlight = inFlight > 0 ? Math.min(inFlight, MOST_IN_FLIGHT) : MOST_IN_FLIGHT;
    }

    /** A broker refuses a will that asks for more than it has. Says whether the next attempt will ask for less. */
    boolean refused(MqttConnectReturnCode code) {
        if (code == MqttConnectReturnCode.CONNECTION_REFUSED_RETAIN_NOT_SUPPORTED && retains) {
            retains = false;
            return true;
        }
        if (code == MqttConnectReturnCode.CONNECTION_REFUSED_QOS_NOT_SUPPORTED && acknowledges) {
            acknowledges = false;
            return true;
        }
        return false;
    }

    HangUpDiagnosis hangUps() {
        return hangUps;
    }

    boolean retains() {
        return retains;
    }

    /** False for a broker that has only QoS 0. */
    boolean acknowledges() {
        return acknowledges;
    }

    int maxInFlight() {
        return maxInFlight;
    }

    boolean fits(String topic, int packetBytes) {
        return packetBytes <= maxPacket && !hangUps.isTooLarge(topic, packetBytes);
    }

    int roomOn(String topic) {
        return Math.min(maxPacket, hangUps.likelyLimit(topic)) - Packet.sizeOf(topic, 0);
    }

    boolean hasRate() {
        return !rates.isEmpty();
    }

    /** Counts one message against the rate limits, or else says how long it must wait. */
    Duration takeTurn() {
        Duration wait = rates.stream()
                .map(rate -> rate.timeUntil(1))
                .max(Comparator.naturalOrder())
                .orElse(Duration.ZERO);
        if (wait.isZero()) {
            rates.forEach(rate -> rate.take(1));
        }
        return wait;
    }
}
