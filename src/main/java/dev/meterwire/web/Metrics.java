package dev.meterwire.web;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Result;
import dev.meterwire.runtime.Site;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.LongStream;

/** Counts exchanges and commands for Prometheus. The event loop counts, and another thread scrapes. */
final class Metrics {
    static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private static final Duration[] REPLY_BUCKETS = LongStream.of(5, 10, 25, 50, 100, 250, 500, 1000, 2500)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private record LineMeters(Timer replies, Counter busy) {}

    private record DeviceOnLine(String line, String device) {}

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Site site;
    private final SiteGauges gauges;
    private final Map<String, LineMeters> lines = new HashMap<>();
    private final Map<DeviceOnLine, Map<Exchanged.Ending, Counter>> devices = new HashMap<>();

    Metrics(Site site, InstantSource wall) {
        this.site = site;
        this.gauges = new SiteGauges(registry, site, wall);
        // A series that begins at 1 shows no increase, so the first failure would raise no alert.
        for (Origin.Kind origin : Origin.Kind.values()) {
            for (Outcome.Status status : Outcome.Status.values()) {
                commands(origin, status);
            }
        }
    }

    void count(Exchanged exchange) {
        LineMeters line = lines.computeIfAbsent(exchange.line(), this::lineMeters);
        line.busy().increment(exchange.lineTime().toNanos() / 1e9);
        if (exchange.ending() == Exchanged.Ending.OK || exchange.ending() == Exchanged.Ending.REFUSED) {
            line.replies().record(exchange.replyTime());
        }
        requireNonNull(devices.computeIfAbsent(new DeviceOnLine(exchange.line(), exchange.device()), this::exchanges)
                        .get(exchange.ending()))
                .increment();
    }

    void count(Result result) {
        commands(result.command().origin().kind(), result.outcome().status()).increment();
    }

    /** Ends the series of what a reload took away. */
    void forgetRemoved() {
        forget(lines, id -> site.line(id).isEmpty(), line -> List.of(line.replies(), line.busy()));
        forget(
                devices,
                key -> site.device(key.device())
                        .filter(view -> view.meta().line().equals(key.line()))
                        .isEmpty(),
                Map::values);
    }

    byte[] scrape() throws IOException {
        gauges.refresh();
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        registry.scrape(text);
        return text.toByteArray();
    }

    private LineMeters lineMeters(String line) {
        return new LineMeters(
                Timer.builder("meterwire.reply")
                        .description("From the end of a request to the end of its reply")
                        .tag("line", line)
                        .serviceLevelObjectives(REPLY_BUCKETS)
                        .register(registry),
                counter(
                        "meterwire.line.busy.seconds",
                        "Time that the line was in use; its rate is the load",
                        Tags.of("line", line)));
    }

    private Map<Exchanged.Ending, Counter> exchanges(DeviceOnLine key) {
        Map<Exchanged.Ending, Counter> counters = new EnumMap<>(Exchanged.Ending.class);
        for (Exchanged.Ending ending : Exchanged.Ending.values()) {
            Tags tags = Tags.of("line", key.line(), "device", key.device(), "outcome", ending.keyword());
            counters.put(ending, counter("meterwire.exchanges", "Requests on a line, by how they ended", tags));
        }
        return counters;
    }

    private Counter commands(Origin.Kind origin, Outcome.Status status) {
        return counter(
                "meterwire.commands",
                "Commands, by their result",
                Tags.of("origin", origin.keyword(), "status", status.keyword()));
    }

    private Counter counter(String name, String help, Tags tags) {
        return Counter.builder(name).description(help).tags(tags).register(registry);
    }

    private <K, V> void forget(Map<K, V> known, Predicate<K> isGone, Function<V, Collection<? extends Meter>> meters) {
        for (K key : known.keySet().stream().filter(isGone).toList()) {
            meters.apply(requireNonNull(known.remove(key))).forEach(registry::remove);
        }
    }
}
