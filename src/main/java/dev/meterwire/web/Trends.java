package dev.meterwire.web;

import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Site;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The last minutes of every number, so that a chart is not empty when its page opens. It samples the newest readings,
 * and so costs the same however fast they come. For the event loop.
 */
final class Trends {
    /** The devices share this many numbers: 2 MB. */
    static final int NUMBERS_IN_ALL = 250_000;

    static final int MOST_SAMPLES = 900;
    /** What a sample takes besides its values, in numbers' worth. */
    private static final int OVERHEAD = 6;

    /** @param values in the order of the trend's points; NaN where nothing was measured */
    record Sample(long ts, double[] values) {}

    record Trend(List<String> points, List<Sample> samples) {}

    private final Site site;
    private final Map<String, History> histories = new HashMap<>();

    Trends(Site site) {
        this.site = site;
    }

    void sample() {
        List<Site.DeviceView> devices = site.devices();
        histories.keySet().removeIf(id -> site.device(id).isEmpty());
        for (Site.DeviceView device : devices) {
            histories
                    .computeIfAbsent(device.meta().device(), id -> new History())
                    .sample(device, NUMBERS_IN_ALL / devices.size());
        }
    }

    /** The samples after a time; or all, if the clock was set back to before it. */
    Trend of(String device, long after) {
        History history = histories.getOrDefault(device, new History());
        boolean setBack =
                !history.samples.isEmpty() && history.samples.getLast().ts() < after;
        return new Trend(
                history.points,
                history.samples.stream()
                        .filter(sample -> setBack || sample.ts() > after)
                        .toList());
    }

    private static final class History {
        final Deque<Sample> samples = new ArrayDeque<>();
        List<String> points = List.of();
        private @Nullable DeviceMeta meta;
        private long sampledSeq = -1;
        private boolean inGap = true;

        void sample(Site.DeviceView device, int room) {
            follow(device.meta());
            Reading reading = device.reading();
            if (device.online() && reading != null && reading.seq() != sampledSeq) {
                if (!samples.isEmpty() && reading.ts() <= samples.getLast().ts()) {
                    samples.clear();
                }
                add(reading.ts(), reading.values());
                sampledSeq = reading.seq();
                inGap = false;
            } else if (!device.online() && !inGap && !samples.isEmpty()) {
                // An empty sample breaks the chart's line, so that it does not bridge the outage.
                add(samples.getLast().ts() + 1, Map.of());
                inGap = true;
            }
            while (samples.size() > Math.min(MOST_SAMPLES, Math.max(2, room / (points.size() + OVERHEAD)))) {
                samples.remove();
            }
        }

        @SuppressWarnings("ReferenceEquality") // Comparing hundreds of points every second would find the same.
        private void follow(DeviceMeta newest) {
            if (newest != meta) {
                meta = newest;
                List<String> numbers = newest.description().points().stream()
                        .filter(point -> point.role() == Point.Role.READING && point.isNumeric())
                        .map(Point::name)
                        .toList();
                if (!numbers.equals(points)) {
                    points = numbers;
                    samples.clear();
                }
            }
        }

        private void add(long ts, Map<String, Value> values) {
            double[] numbers = new double[points.size()];
            for (int i = 0; i < numbers.length; i++) {
                Value value = values.get(points.get(i));
                // A trend carries no quality, so a substituted constant in it would pass for a measurement.
                numbers[i] = value instanceof Value.Numeric measured ? measured.value() : Double.NaN;
            }
            samples.add(new Sample(ts, numbers));
        }
    }
}
