package dev.meterwire.mqtt.sparkplug;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;
import org.jspecify.annotations.Nullable;

/** The metrics of the node or of one device: what they are now, and what the host has been told of them. */
final class MetricSet {
    /** Keeps a message of history at some tens of kilobytes, which any broker takes. */
    private static final int HISTORY_PER_MESSAGE = 1000;

    /** Hosts must find these by name. */
    private static final Set<String> NEVER_ALIASED = Set.of(Catalog.BD_SEQ, Catalog.REBIRTH);

    private final String device;
    private final PayloadPublisher uplink;
    private final @Nullable Aliases aliases;
    private final Map<String, Sample> current = new LinkedHashMap<>();
    private final Map<String, Value> told = new HashMap<>();
    /** Metrics for stored values that no point describes any more, or yet. */
    private final Map<String, MetricDefinition> improvised = new LinkedHashMap<>();

    private Map<String, MetricDefinition> offered = Map.of();
    private Map<String, MetricDefinition> declared = Map.of();
    /** Births since the node's. */
    private int births;

    MetricSet(String device, PayloadPublisher uplink, @Nullable Aliases aliases) {
        this.device = device;
        this.uplink = uplink;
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

    /** @param known false to vouch for no value */
    void sendBirth(boolean known) {
        births++;
        declared = offered;
        told.clear();
        long now = uplink.now();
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
            metrics.add(addressed(Metrics.birth(declaration, sample, now), declaration)
                    .setName(declaration.name())
                    .build());
        }
        send(Topics.Verb.BIRTH, metrics);
    }

    /** Sends the values that have changed, and those that are named whether they have or not. */
    void sendChanges(Set<String> regardless) {
        List<Metric> metrics = new ArrayList<>();
        for (Sample sample : current.values()) {
            MetricDefinition declaration = declared.get(sample.name());
            Value before = told.get(sample.name());
            if (declaration != null && (!sample.value().equals(before) || regardless.contains(sample.name()))) {
                boolean sayGood = before == null || before.quality() != Quality.GOOD;
                metrics.add(addressed(Metrics.data(declaration, sample, sayGood), declaration)
                        .build());
                told.put(sample.name(), sample.value());
            }
        }
        if (!metrics.isEmpty()) {
            send(Topics.Verb.DATA, metrics);
        }
    }

    void sendHistory(List<Sample> samples) {
        for (int from = 0; from < samples.size(); from += HISTORY_PER_MESSAGE) {
            List<Metric> metrics = new ArrayList<>();
            for (Sample sample : samples.subList(from, Math.min(samples.size(), from + HISTORY_PER_MESSAGE))) {
                MetricDefinition declaration = requireNonNull(declared.get(sample.name()));
                metrics.add(addressed(Metrics.data(declaration, sample, false), declaration)
                        .setIsHistorical(true)
                        .build());
            }
            uplink.send(Topics.Verb.DATA, device, metrics);
        }
    }

    void sendDeath() {
        uplink.send(Topics.Verb.DEATH, device, List.of());
    }

    /** Live values must stand in the order of their timestamps. */
    private void send(Topics.Verb verb, List<Metric> metrics) {
        metrics.sort(Comparator.comparingLong(Metric::getTimestamp));
        uplink.send(verb, device, metrics);
    }

    private Metric.Builder addressed(Metric.Builder metric, MetricDefinition declaration) {
        return aliases == null || NEVER_ALIASED.contains(declaration.name())
                ? metric.setName(declaration.name())
                : metric.setAlias(aliases.of(device, declaration.name(), births - 1));
    }
}
