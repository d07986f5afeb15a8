package dev.meterwire.mqtt.sparkplug;

import dev.meterwire.event.Value;
import java.util.List;
import java.util.Map;

/** A metric's value at a moment, in epoch milliseconds. */
record Sample(String name, Value value, long ts) {
    static List<Sample> all(String prefix, Map<String, Value> values, long ts) {
        return values.entrySet().stream()
                .map(entry -> new Sample(prefix + entry.getKey(), entry.getValue(), ts))
                .toList();
    }

    Sample named(String other) {
        return new Sample(other, value, ts);
    }
}
