package dev.meterwire.mqtt.thingsboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Site;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Events as ThingsBoard's keys, each with its value in JSON. */
final class Keys {
    static final String ONLINE = "online";

    private static final String QUALITY = "point_quality";

    private Keys() {}

    static Map<String, String> of(Reading reading, PointQualities qualities) {
        return values("", reading.values(), QUALITY, qualities);
    }

    /** The kind is in the key, since an hour, a day and the live reading can share a point's name and a timestamp. */
    static Map<String, String> of(ArchiveRecord record) {
        return values(record.kind() + "_", record.values(), record.kind() + "_" + QUALITY, new PointQualities());
    }

    static Map<String, String> of(Result result) {
        return Map.of("command_result", Json.text(EventJson.of(result)));
    }

    /** The id is in the key, since two alarms can change at the same moment. */
    static Map<String, String> of(AlarmStatus alarm) {
        Map<String, String> keys = new LinkedHashMap<>();
        keys.put("alarm_" + alarm.id(), quoted(alarm.state().keyword()));
        keys.put("alarm_" + alarm.id() + "_status", Json.text(EventJson.of(alarm)));
        return keys;
    }

    /** A device's client attributes. */
    static Map<String, String> of(Site.DeviceView device, boolean mayCommand) {
        DeviceMeta meta = device.meta();
        Map<String, String> keys = new LinkedHashMap<>();
        meta.description().identity().forEach((name, value) -> put(keys, name, value));
        for (Snapshot.Kind kind : List.of(Snapshot.Kind.SETTINGS, Snapshot.Kind.DIAGNOSTICS)) {
            Snapshot snapshot = device.snapshots().get(kind);
            if (snapshot != null) {
                keys.putAll(values("", snapshot.values(), kind.keyword() + "_quality", new PointQualities()));
            }
        }
        put(keys, "model", Value.of(meta.model()));
        put(keys, "line", Value.of(meta.line()));
        keys.put("units", Json.text(out -> units(out, meta)));
        if (meta.description().points().stream().anyMatch(point -> point.counter() != null)) {
            keys.put("counters", Json.text(out -> counters(out, meta)));
        }
        keys.put("controls", Json.text(out -> {
            if (mayCommand) {
                controls(out, meta);
            }
        }));
        DeviceStatus status = device.status();
        put(keys, ONLINE, Value.of(device.online()));
        put(keys, "offline_reason", Value.of(status == null || status.reason() == null ? "" : status.reason()));
        return keys;
    }

    static String quoted(String text) {
        return new String(Json.value(out -> out.writeString(text)), UTF_8);
    }

    /** The quality is there even when it is empty: the server shows the last value of a key until a newer one comes. */
    private static Map<String, String> values(
            String prefix, Map<String, Value> values, String qualityKey, PointQualities qualities) {
        Map<String, String> keys = new LinkedHashMap<>();
        values.forEach((name, value) -> put(keys, prefix + name, value));
        keys.put(qualityKey, Json.text(out -> {
            for (Map.Entry<String, Quality> point : qualities.after(values).entrySet()) {
                out.writeStringField(point.getKey(), point.getValue().keyword());
            }
        }));
        return keys;
    }

    /** A fault is left out: the server cannot store a null. */
    private static void put(Map<String, String> keys, String name, Value value) {
        if (!(value instanceof Value.Fault)) {
            keys.put(name, value instanceof Value.Text text ? quoted(text.value()) : value.display());
        }
    }

    private static void units(JsonGenerator out, DeviceMeta meta) throws IOException {
        Set<String> seen = new HashSet<>();
        for (Point point : meta.description().points()) {
            if (!point.unit().isEmpty() && seen.add(point.name())) {
                out.writeStringField(point.name(), point.unit());
            }
        }
    }

    private static void counters(JsonGenerator out, DeviceMeta meta) throws IOException {
        Set<String> seen = new HashSet<>();
        for (Point point : meta.description().points()) {
            if (point.counter() != null && seen.add(point.name())) {
                out.writeObjectFieldStart(point.name());
                if (Double.isFinite(point.counter().span())) {
                    out.writeFieldName("rollover");
                    out.writeNumber(Value.format(point.counter().span()));
                }
                out.writeEndObject();
            }
        }
    }

    private static void controls(JsonGenerator out, DeviceMeta meta) throws IOException {
        for (Point point : meta.description().points()) {
            if (meta.allows(point)) {
                out.writeObjectFieldStart(point.name());
                out.writeStringField("type", point.type().keyword());
                EventJson.range(out, point);
                out.writeEndObject();
            }
        }
    }
}
