package dev.meterwire.mqtt.sparkplug;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.mqtt.Message;
import java.util.stream.Stream;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;

/** What a host sends to the edge node "plant". */
final class HostSays {
    private HostSays() {}

    static Metric.Builder metric(String name) {
        return Metric.newBuilder().setName(name);
    }

    static byte[] payload(Metric.Builder... metrics) {
        Payload.Builder payload = Payload.newBuilder().setTimestamp(System.currentTimeMillis());
        Stream.of(metrics).forEach(payload::addMetrics);
        return payload.build().toByteArray();
    }

    static Message write(String device, Metric.Builder... metrics) {
        return new Message("spBv1.0/meterwire/DCMD/plant/" + device, payload(metrics), false, false);
    }

    static Message rebirth(boolean asked) {
        byte[] payload = payload(metric("Node Control/Rebirth").setBooleanValue(asked));
        return new Message("spBv1.0/meterwire/NCMD/plant", payload, false, false);
    }

    static Message state(String host, boolean online, long timestamp) {
        String json = "{\"online\":%s,\"timestamp\":%d}".formatted(online, timestamp);
        return Message.retained("spBv1.0/STATE/" + host, json.getBytes(UTF_8));
    }
}
