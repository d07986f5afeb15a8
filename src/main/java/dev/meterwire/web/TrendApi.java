package dev.meterwire.web;

import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.json.EventJson;
import dev.meterwire.runtime.Site;
import dev.meterwire.store.History;
import dev.meterwire.store.HistoryQuery;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The last minutes of a device's numbers from its history, in columns, with a sample for each second at most. */
final class TrendApi {
    private static final Duration SPAN = Duration.ofMinutes(15);

    /** A pause is an outage if it is this many times the usual interval. */
    private static final int OUTAGE = 3;

    private final Site site;
    private final History history;
    private final Downloads downloads;

    TrendApi(Site site, History history, Downloads downloads) {
        this.site = site;
        this.history = history;
        this.downloads = downloads;
    }

    void trend(RoutingContext request) {
        Site.DeviceView device = Query.device(request, site);
        long after = new Query(request, "after").after();
        List<String> points = device.meta().description().points().stream()
                .filter(point -> point.role() == Point.Role.READING && point.isNumeric())
                .map(Point::name)
                .toList();
        downloads.json(request, out -> {
            List<Reading> samples = withOutages(samples(device, points, after), device, after);
            out.writeStartObject();
            out.writeFieldName("ts");
            out.writeArray(samples.stream().mapToLong(Reading::ts).toArray(), 0, samples.size());
            out.writeObjectFieldStart("values");
            for (String point : points) {
                out.writeArrayFieldStart(point);
                for (Reading sample : samples) {
                    // A trend carries no quality, so a substituted constant in it would pass for a measurement.
                    EventJson.value(
                            out,
                            sample.values().get(point) instanceof Value.Numeric measured
                                    ? measured
                                    : Value.fault(Quality.INVALID));
                }
                out.writeEndArray();
            }
            out.writeEndObject();
            out.writeEndObject();
        });
    }

    /** Those after the given time; or all, if the clock was set back to before it. */
    private List<Reading> samples(Site.DeviceView device, List<String> points, long after) {
        Reading newest = device.reading();
        if (newest == null) {
            return List.of();
        }
        // The empty sample of an outage stands a millisecond after the newest reading.
        long from = Math.max(newest.ts() - SPAN.toMillis(), after > newest.ts() + 1 ? 0 : after + 1);
        Map<Long, Reading> bySecond = new TreeMap<>();
        if (from <= newest.ts()) {
            try (Stream<Reading> stored =
                    history.readings(new HistoryQuery(newest.device(), points, from, newest.ts() + 1))) {
                stored.forEach(reading -> bySecond.put(reading.ts() / 1000, reading));
            }
            // It may not be committed yet, or history may be off.
            bySecond.put(newest.ts() / 1000, newest);
        }
        return List.copyOf(bySecond.values());
    }

    /** An empty sample breaks a chart's line, so that it does not bridge an outage. */
    private static List<Reading> withOutages(List<Reading> samples, Site.DeviceView device, long after) {
        long[] pauses = IntStream.range(1, samples.size())
                .mapToLong(i -> samples.get(i).ts() - samples.get(i - 1).ts())
                .toArray();
        long usual = LongStream.of(pauses)
                .sorted()
                .skip(pauses.length / 2)
                .findFirst()
                .orElse(0);
        List<Reading> all = new ArrayList<>();
        for (int i = 0; i < samples.size(); i++) {
            all.add(samples.get(i));
            if (i < pauses.length && pauses[i] > OUTAGE * Math.max(usual, 1000)) {
                all.add(emptyAfter(samples.get(i)));
            }
        }
        Reading newest = device.reading();
        if (!device.online() && newest != null && after != newest.ts() + 1) {
            all.add(emptyAfter(newest));
        }
        return all;
    }

    private static Reading emptyAfter(Reading last) {
        return new Reading(last.device(), last.seq(), last.ts() + 1, Map.of());
    }
}
