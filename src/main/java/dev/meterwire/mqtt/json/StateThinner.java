package dev.meterwire.mqtt.json;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets each device's readings through no more often than an interval. The newest one that was held back follows when it
 * ends. A point with its own poll is in only some readings, so each point is judged by when it last went through itself.
 */
final class StateThinner {
    private record Sent(Quality quality, long at) {}

    private final class Device {
        final Alarm due = new Alarm(clock, this::flush);
        final Map<String, Sent> points = new HashMap<>();

        @Nullable
        Reading held;

        long sentAt;

        void take(Reading reading) {
            boolean waiting = held != null;
            held = reading;
            if (reading.values().entrySet().stream()
                    .anyMatch(point -> isDue(point.getKey(), point.getValue().quality()))) {
                flush();
            } else if (!waiting) {
                due.at(sentAt + interval);
            }
        }

        boolean isDue(String point, Quality quality) {
            Sent last = points.get(point);
            return last == null || last.quality() != quality || clock.nanos() - last.at() >= interval;
        }

        void flush() {
            Reading reading = held;
            held = null;
            due.cancel();
            if (reading != null) {
                sentAt = clock.nanos();
                reading.values().forEach((point, value) -> points.put(point, new Sent(value.quality(), sentAt)));
                publish.accept(reading);
            }
        }
    }

    private final long interval;
    private final Clock clock;
    private final Consumer<Reading> publish;
    private final Map<String, Device> devices = new HashMap<>();

    StateThinner(Duration interval, Clock clock, Consumer<Reading> publish) {
        this.interval = interval.toNanos();
        this.clock = clock;
        this.publish = publish;
    }

    void take(Reading reading) {
        if (interval == 0) {
            publish.accept(reading);
        } else {
            devices.computeIfAbsent(reading.device(), first -> new Device()).take(reading);
        }
    }

    /** Lets through what is held back, and the next reading too: a command's read-back is one of the two. */
    void hurry(String id) {
        Device device = devices.get(id);
        if (device != null) {
            device.flush();
            device.points.clear();
        }
    }

    void flush() {
        devices.values().forEach(Device::flush);
    }

    void forget(String id) {
        Optional.ofNullable(devices.remove(id)).ifPresent(device -> device.due.cancel());
    }
}
