package dev.meterwire.mqtt.sparkplug;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.mqtt.Bridge;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The metrics of the node or of one device: what they are now, and what the host has been told of them. */
final class MetricSet {
    /** Keeps a message of history at some tens of kilobytes, which any broker takes. */
    private static final int HISTORY_PER_MESSAGE = 1000;

    /** Hosts must find these by name. */
    private static final Set<String> NEVER_ALIASED =
            Set.of(Catalog.BD_SEQ, Catalog.REBIRTH, Catalog.NODE_HEARTBEAT, Catalog.DEVICE_HEARTBEAT);

    private static final Logger LOG = LoggerFactory.getLogger(MetricSet.class);

    private final String device;
    private final PayloadPublisher publisher;
    private final @Nullable Aliases aliases;
    private final Bridge bridge;
    private final Map<String, Sample> current = new LinkedHashMap<>();
    private final Map<String, Value> told = new HashMap<>();
    /** Metrics for stored values that no point describes any more, or yet. */
    private final Map<String, MetricDefinition> improvised = new LinkedHashMap<>();

    private Map<String, MetricDefinition> offered = Map.of();
    private Map<String, MetricDefinition> declared = Map.of();
    /** Births since the node's. */
    private int births;

    private BirthDetail detail = BirthDetail.WHOLE;
    /** Even the shortest birth was too large for the broker, so nothing may follow it. */
    private boolean unborn;

    MetricSet(String device, PayloadPublisher publisher, @Nullable Aliases aliases, Bridge bridge) {
        this.bridge = bridge;
        this.device = device;
        this.publisher = publisher;
        this.aliases = aliases;
    }

    void offer(List<MetricDefinition> described) {
        Map<String, MetricDefinition> all = new LinkedHashMap<>();
        described.forEach(declaration -> all.put(declaration.name(), declaration));
        improvised.forEach(all::putIfAbsent);
        offered = all.equals(declared) ? declared : all;
    }

    /** Makes sure that a metric can carry the stored sample, and returns the sample under that metric's name. */
    Sample admit(Sample sample) {
        MetricDefinition declaration = offered.get(sample.name());
        if (declaration == null) {
            improvised.put(sample.name(), MetricDefinition.describing(sample));
            offer(List.copyOf(offered.values()));
            return sample;
        }
        return declaration.fits(sample.value())
                ? sample
                : admit(sample.named(
                        "Former " + MetricDefinition.describing(sample).type() + "/" + sample.name()));
    }

    /** Whether the metrics differ from those in a birth of this session, which only a new session may change. */
    boolean outgrewBirth() {
        return births > 0 && !offered.equals(declared);
    }

    void update(List<Sample> samples) {
        samples.forEach(sample -> current.put(sample.name(), sample));
    }

    void forgetValues() {
        current.clear();
    }

    void newSession() {
        births = 0;
    }

    boolean isUnborn() {
        return unborn;
    }

    /** @param known false to vouch for no value */
    void sendBirth(boolean known) {
        births++;
        declared = offered;
        List<Metric> metrics = List.of();
        for (BirthDetail shorter : BirthDetail.values()) {
            detail = shorter;
            metrics = birthMetrics(known);
            if (publisher.hasRoomFor(Topics.Verb.BIRTH, device, metrics)) {
                break;
            }
        }
        boolean wasUnborn = unborn;
        unborn = !publisher.send(Topics.Verb.BIRTH, device, inOrder(metrics));
        if (unborn && !wasUnborn && !device.equals(Topics.NODE)) {
            LOG.warn(
                    "broker {}: the birth of {} is larger than it takes, so that device's records are set aside",
                    bridge.broker(),
                    device);
        }
    }

    private List<Metric> birthMetrics(boolean known) {
        told.clear();
        long now = publisher.now();
        List<Metric> metrics = new ArrayList<>();
        for (MetricDefinition declaration : declared.values()) {
            Sample sample = known ? current.get(declaration.name()) : null;
            if (sample == null) {
                sample = Catalog.atRest(declaration.name())
                        .map(value -> new Sample(declaration.name(), value, now))
                        .orElse(null);
            }
            if (sample != null) {
                told.put(declaration.name(), sample.value());
            }
            if (detail.includes(declaration)) {
                metrics.add(addressed(Metrics.birth(declaration, sample, now, detail), declaration)
                        .setName(declaration.name())
                        .build());
            }
        }
        return metrics;
    }

    /** Sends the values that have changed, and those that are named whether they have or not. */
    void sendChanges(Set<String> regardless) {
        List<Metric> metrics = new ArrayList<>();
        for (Sample sample : current.values()) {
            MetricDefinition declaration = declared.get(sample.name());
            Value before = told.get(sample.name());
            if (declaration != null
                    && detail.includes(declaration)
                    && (!sample.value().equals(before) || regardless.contains(sample.name()))) {
                boolean sayGood = before == null || before.quality() != Quality.GOOD;
                metrics.add(addressed(Metrics.data(declaration, sample, sayGood), declaration)
                        .build());
                told.put(sample.name(), sample.value());
            }
        }
        if (!metrics.isEmpty()) {
            // What a device that is not born could not send is counted when it follows as history.
            List<Metric> unsent = sendData(inOrder(metrics));
            countLost(unborn ? List.of() : unsent);
        }
    }

    void sendHistory(List<Sample> samples) {
        for (int from = 0; from < samples.size(); from += HISTORY_PER_MESSAGE) {
            List<Metric> metrics = new ArrayList<>();
            for (Sample sample : samples.subList(from, Math.min(samples.size(), from + HISTORY_PER_MESSAGE))) {
                MetricDefinition declaration = requireNonNull(declared.get(sample.name()));
                if (!detail.includes(declaration)) {
                    continue;
                }
                metrics.add(addressed(Metrics.data(declaration, sample, false), declaration)
                        .setIsHistorical(true)
                        .build());
            }
            countLost(sendData(metrics));
        }
    }

    void sendDeath() {
        if (!unborn) {
            publisher.send(Topics.Verb.DEATH, device, List.of());
        }
    }

    /** Returns the metrics that could not be sent. */
    private List<Metric> sendData(List<Metric> metrics) {
        return unborn || metrics.isEmpty() ? metrics : publisher.sendData(device, metrics);
    }

    /** The metrics of one record share its timestamp. */
    private void countLost(List<Metric> unsent) {
        if (!unsent.isEmpty()) {
            bridge.reports().setAside((int)
                    unsent.stream().map(Metric::getTimestamp).distinct().count());
        }
    }

    /** Live values must stand in the order of their timestamps. */
    private static List<Metric> inOrder(List<Metric> metrics) {
        return metrics.stream()
                .sorted(Comparator.comparingLong(Metric::getTimestamp))
                .toList();
    }

    private Metric.Builder addressed(Metric.Builder metric, MetricDefinition declaration) {
        return aliases == null || NEVER_ALIASED.contains(declaration.name())
                ? metric.setName(declaration.name())
                : metric.setAlias(aliases.of(device, declaration.name(), births - 1));
    }
}
