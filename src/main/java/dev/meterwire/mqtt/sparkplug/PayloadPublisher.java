package dev.meterwire.mqtt.sparkplug;

import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.Session;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Words;
import java.util.List;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;

/** Numbers, stamps and publishes the payloads of one connection. */
final class PayloadPublisher {
    /** Both {@code seq} and {@code bdSeq} wrap here. */
    static final int SEQUENCES = 256;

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

    void send(Topics.Verb verb, String device, List<Metric> metrics) {
        boolean nodeBirth = verb == Topics.Verb.BIRTH && device.equals(Topics.NODE);
        seq = nodeBirth ? 0 : (seq + 1) % SEQUENCES;
        byte[] payload = stamped().setSeq(seq).addAllMetrics(metrics).build().toByteArray();
        bytes += payload.length;
        // A message that is missing must not be followed by a round trip that vouches for it.
        session.publish(new Message(topics.of(verb, device), payload, false, false))
                .onFailure(failure -> session.abort("publishing failed: " + Words.cause(failure)));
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
}
