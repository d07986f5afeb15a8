package dev.meterwire.mqtt.sparkplug;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.meterwire.mqtt.Message;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.PropertySet;

/**
 * Reads what an edge node published, and fails on any breach of the specification. Each check is labelled with the id
 * of its normative statement, where {@code *} stands for the message types.
 */
final class StrictHost {
    private static final Pattern TOPIC =
            Pattern.compile("spBv1\\.0/[^/+#]+/(?:N(BIRTH|DATA|DEATH)/plant|D(BIRTH|DATA|DEATH)/plant/([^/+#]+))");

    /** A message whose metrics have their names filled in. */
    record Heard(String type, String device, Payload payload) {
        String title() {
            return (type + " " + device).strip();
        }

        List<Metric> all(String name) {
            return payload.getMetricsList().stream()
                    .filter(metric -> metric.getName().equals(name))
                    .toList();
        }

        Metric metric(String name) {
            assertThat(all(name)).as("%s in %s", name, title()).hasSize(1);
            return all(name).get(0);
        }

        List<String> names() {
            return payload.getMetricsList().stream().map(Metric::getName).toList();
        }
    }

    private final Map<String, List<Metric>> births = new HashMap<>();
    private final Map<Long, String> aliases = new HashMap<>();
    private final Set<String> alive = new HashSet<>();
    private long seq;

    private StrictHost() {}

    static List<Heard> hear(List<Message> messages) {
        StrictHost host = new StrictHost();
        return messages.stream()
                .filter(message -> !message.topic().matches(".*/(NCMD|DCMD|STATE)/.*"))
                .map(host::check)
                .toList();
    }

    static Map<String, Object> properties(Metric metric) {
        PropertySet set = metric.getProperties();
        assertThat(set.getKeysList()).as("payloads-propertyset-*-array-size").hasSize(set.getValuesCount());
        Map<String, Object> properties = new HashMap<>();
        for (int index = 0; index < set.getKeysCount(); index++) {
            Payload.PropertyValue value = set.getValues(index);
            properties.put(
                    set.getKeys(index),
                    switch (value.getType()) {
                        case DataType.Int32_VALUE -> value.getIntValue();
                        case DataType.Double_VALUE -> value.getDoubleValue();
                        case DataType.Boolean_VALUE -> value.getBooleanValue();
                        case DataType.String_VALUE -> value.getStringValue();
                        default -> throw new AssertionError("payloads-metric-propertyvalue-type-req");
                    });
        }
        return properties;
    }

    private Heard check(Message message) {
        Matcher topic = TOPIC.matcher(message.topic());
        assertThat(topic.matches()).as("topic-structure: %s", message.topic()).isTrue();
        String device = Objects.requireNonNullElse(topic.group(3), "");
        String type = device.isEmpty() ? "N" + topic.group(1) : "D" + topic.group(2);
        Payload payload = parse(message.payload());
        assertThat(message.retained()).as("payloads-*-retain").isFalse();
        assertThat(payload.hasTimestamp()).as("payloads-*-timestamp").isTrue();
        if (type.equals("NDEATH")) {
            assertThat(payload.hasSeq()).as("payloads-ndeath-seq").isFalse();
            assertThat(payload.getMetricsList())
                    .as("topics-ndeath-payload")
                    .extracting(Metric::getName, Metric::getDatatype)
                    .containsExactly(tuple("bdSeq", DataType.Int64_VALUE));
            alive.clear();
            return new Heard(type, device, payload);
        }
        assertThat(message.acknowledged()).as("payloads-*-qos").isFalse();
        assertThat(payload.hasSeq()).as("payloads-sequence-num-always-included").isTrue();
        seq = type.equals("NBIRTH") ? 0 : (seq + 1) % 256;
        assertThat(payload.getSeq())
                .as("payloads-*-seq-inc, topics-nbirth-seq-num")
                .isEqualTo(seq);
        if (type.equals("NBIRTH")) {
            nodeBirth(new Heard(type, device, payload));
        }
        assertThat(alive).as("message-flow-device-birth-publish-nbirth-wait").contains("");
        if (type.endsWith("BIRTH")) {
            birth(device, payload);
        } else {
            assertThat(alive).as("payloads-*data-order: %s", message.topic()).contains(device);
            payload = named(device, payload);
        }
        if (type.equals("DDEATH")) {
            alive.remove(device);
        }
        payload.getMetricsList().forEach(StrictHost::metric);
        assertThat(payload.getMetricsList().stream()
                        .filter(metric -> !metric.getIsHistorical())
                        .map(Metric::getTimestamp)
                        .toList())
                .as("operational-behavior-data-publish-*-order")
                .isSorted();
        return new Heard(type, device, payload);
    }

    private void nodeBirth(Heard birth) {
        births.clear();
        aliases.clear();
        alive.clear();
        alive.add("");
        assertThat(birth.metric("bdSeq").getDatatype())
                .as("payloads-nbirth-bdseq")
                .isEqualTo(DataType.Int64_VALUE);
        Metric rebirth = birth.metric("Node Control/Rebirth");
        assertThat(rebirth.getDatatype()).as("topics-nbirth-rebirth-metric").isEqualTo(DataType.Boolean_VALUE);
        assertThat(rebirth.hasBooleanValue() && !rebirth.getBooleanValue())
                .as("operational-behavior-data-commands-rebirth-value")
                .isTrue();
        assertThat(rebirth.hasAlias())
                .as("operational-behavior-data-commands-rebirth-name-aliases")
                .isFalse();
    }

    private void birth(String device, Payload payload) {
        List<Metric> metrics = payload.getMetricsList();
        assertThat(metrics).as("topics-*birth-metrics").allMatch(metric -> metric.hasName() && metric.hasDatatype());
        assertThat(metrics.stream().map(metric -> metric.getName().toLowerCase(Locale.ROOT)))
                .as("case-sensitivity-metric-names")
                .doesNotHaveDuplicates();
        List<Metric> earlier = births.put(device, metrics);
        if (earlier != null) {
            assertThat(metrics.stream().map(Metric::getName))
                    .as("operational-behavior-data-publish-dbirth")
                    .hasSameElementsAs(earlier.stream().map(Metric::getName).toList());
        }
        metrics.stream()
                .filter(Metric::hasAlias)
                .forEach(metric -> assertThat(aliases.put(metric.getAlias(), metric.getName()))
                        .as("payloads-alias-uniqueness")
                        .isNull());
        alive.add(device);
    }

    private Payload named(String device, Payload payload) {
        Payload.Builder named = payload.toBuilder();
        for (Metric.Builder metric : named.getMetricsBuilderList()) {
            assertThat(metric.hasName())
                    .as("payloads-alias-data-cmd-requirement")
                    .isNotEqualTo(metric.hasAlias());
            Metric declared = births.get(device).stream()
                    .filter(born -> born.hasAlias()
                            ? born.getAlias() == metric.getAlias()
                            : born.getName().equals(metric.getName()))
                    .findFirst()
                    .orElseThrow(() -> new AssertionError("topics-*birth-metric-reqs: " + metric));
            assertThat(metric.getDatatype()).isEqualTo(declared.getDatatype());
            metric.setName(declared.getName());
        }
        return named.build();
    }

    private static void metric(Metric metric) {
        assertThat(metric.hasTimestamp())
                .as("payloads-name-birth-data-requirement")
                .isTrue();
        assertThat(metric.getIsNull())
                .as("operational-behavior-data-publish-*-values")
                .isEqualTo(metric.getValueCase() == Metric.ValueCase.VALUE_NOT_SET);
        assertThat(properties(metric).getOrDefault("Quality", 192))
                .as("payloads-propertyset-quality-value-*")
                .isIn(0, 192, 500);
    }

    private static Payload parse(byte[] payload) {
        try {
            return Payload.parseFrom(payload);
        } catch (InvalidProtocolBufferException e) {
            throw new AssertionError(e);
        }
    }
}
