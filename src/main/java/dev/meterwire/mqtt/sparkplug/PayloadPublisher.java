package dev.meterwire.mqtt.sparkplug;

import com.google.protobuf.CodedOutputStream;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.Session;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Words;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;

/** Numbers, stamps and publishes the payloads of one connection. */
final class PayloadPublisher {
    /** Both {@code seq} and {@code bdSeq} wrap here. */
    static final int SEQUENCES = 256;

    /** Under a rate limit a message counts as this many bytes at least, so that only a few live ones wait for their turn. */
    private static final int PACED_MESSAGE = EdgeNode.LIVE_WINDOW / 8;

    /** A payload's timestamp and sequence number, at their longest. */
    private static final int ENVELOPE = 14;

    private final Topics topics;
    private final Session session;
    private final Clock clock;
    private int seq;
    private long bytes;

    PayloadPublisher(Topics topics, Session session, Clock clock) {
        this.topics = topics;
        this.session = session;
        this.clock = clock;
    }

    /** Whether one message with these metrics is of a size that suits the broker. */
    boolean hasRoomFor(Topics.Verb verb, String device, List<Metric> metrics) {
        return sizeOf(metrics) <= session.roomOn(topics.of(verb, device));
    }

    /** Says whether it was sent. One that is too large uses no sequence number, so the host sees no gap. */
    boolean send(Topics.Verb verb, String device, List<Metric> metrics) {
        String topic = topics.of(verb, device);
        if (!session.fits(topic, sizeOf(metrics))) {
            return false;
        }
        boolean nodeBirth = verb == Topics.Verb.BIRTH && device.equals(Topics.NODE);
        seq = nodeBirth ? 0 : (seq + 1) % SEQUENCES;
        byte[] payload = stamped().setSeq(seq).addAllMetrics(metrics).build().toByteArray();
        bytes += session.isPaced() ? Math.max(PACED_MESSAGE, payload.length) : payload.length;
        // A message that is missing must not be followed by a round trip that vouches for it.
        session.publish(new Message(topic, payload, false, false))
                .onFailure(failure -> session.abort("publishing failed: " + Words.cause(failure)));
        return true;
    }

    /** Sends data in as many messages as the broker's limit calls for. Returns the metrics that no message can hold. */
    List<Metric> sendData(String device, List<Metric> metrics) {
        if (metrics.size() > 1 && !hasRoomFor(Topics.Verb.DATA, device, metrics)) {
            int half = metrics.size() / 2;
            List<Metric> unsent = new ArrayList<>(sendData(device, metrics.subList(0, half)));
            unsent.addAll(sendData(device, metrics.subList(half, metrics.size())));
            return unsent;
        }
        return send(Topics.Verb.DATA, device, metrics) ? List.of() : metrics;
    }

    /** How much has been sent so far. */
    long bytes() {
        return bytes;
    }

    long now() {
        return clock.millis();
    }

    Message nodeDeath(int bdSeq) {
        Metric.Builder metric = Metric.newBuilder()
                .setName(Catalog.BD_SEQ)
                .setTimestamp(now())
                .setDatatype(DataType.Int64_VALUE)
                .setLongValue(bdSeq);
        return Message.of(
                topics.of(Topics.Verb.DEATH, Topics.NODE),
                stamped().addMetrics(metric).build().toByteArray());
    }

    private Payload.Builder stamped() {
        return Payload.newBuilder().setTimestamp(now());
    }

    private static int sizeOf(List<Metric> metrics) {
        int size = ENVELOPE;
        for (Metric metric : metrics) {
            size += CodedOutputStream.computeMessageSize(Payload.METRICS_FIELD_NUMBER, metric);
        }
        return size;
    }
}
