package dev.meterwire.web;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.json.EventJson;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The last value of each point that a device's newest reading lacks, with the time at which it was read. A profile's point
 * with its own {@code poll} is in only some of the readings. The event loop writes, and any thread may read.
 */
final class EarlierValues {
    record Earlier(Value value, long ts) {}

    private final Map<String, Reading> newest = new HashMap<>();

    private final Map<String, Map<String, Earlier>> earlier = new ConcurrentHashMap<>();

    void observe(DeviceEvent event) {
        if (event instanceof Reading reading) {
            Reading before = newest.put(reading.device(), reading);
            if (before != null
                    && !before.values().keySet().equals(reading.values().keySet())) {
                Map<String, Earlier> kept = new HashMap<>(of(reading.device()));
                before.values().forEach((point, value) -> kept.put(point, new Earlier(value, before.ts())));
                kept.keySet().removeAll(reading.values().keySet());
                earlier.put(reading.device(), Map.copyOf(kept));
            }
        } else if (event instanceof DeviceMeta || event instanceof DeviceRemoved) {
            // After a reload, a point of the same name may be another register.
            newest.remove(event.device());
            earlier.remove(event.device());
        }
    }

    Map<String, Earlier> of(String device) {
        return earlier.getOrDefault(device, Map.of());
    }

    /** The fields of a value that stands by itself, outside a reading. */
    static void write(JsonGenerator out, Value value) throws IOException {
        out.writeStringField("quality", value.quality().keyword());
        out.writeFieldName("value");
        EventJson.value(out, value);
    }
}
