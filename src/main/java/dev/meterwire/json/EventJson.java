package dev.meterwire.json;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import java.io.IOException;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;

/** The fields of each event's JSON object. {@link Json#object} makes a payload of them. */
public final class EventJson {
    private static final DateTimeFormatter PERIOD = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm", Locale.ROOT);

    private EventJson() {}

    public static Json.Content of(Reading reading) {
        return out -> {
            out.writeStringField("device", reading.device());
            out.writeNumberField("seq", reading.seq());
            out.writeNumberField("ts", reading.ts());
            valuesWithQuality(out, reading.values());
        };
    }

    public static Json.Content of(ArchiveRecord record) {
        return out -> {
            out.writeStringField("device", record.device());
            out.writeStringField("kind", record.kind());
            out.writeStringField("period", PERIOD.format(record.period()));
            out.writeNumberField("ts", record.ts());
            valuesWithQuality(out, record.values());
        };
    }

    public static Json.Content of(Snapshot snapshot) {
        return out -> {
            out.writeStringField("device", snapshot.device());
            out.writeNumberField("ts", snapshot.ts());
            valuesWithQuality(out, snapshot.values());
        };
    }

    public static Json.Content of(DeviceStatus status) {
        return out -> {
            out.writeStringField("state", status.online() ? "online" : "offline");
            out.writeStringField("reason", status.reason());
            out.writeNumberField("ts", status.ts());
        };
    }

    public static Json.Content of(Result result) {
        Outcome outcome = result.outcome();
        return out -> {
            if (result.command().id() != null) {
                out.writeStringField("id", result.command().id());
            }
            out.writeStringField("status", outcome.status().keyword());
            if (outcome.reason() != null) {
                out.writeStringField("reason", outcome.reason().keyword());
            }
            out.writeStringField("message", outcome.message());
            valuesWithQuality(out, outcome.values());
            out.writeNumberField("ts", result.ts());
        };
    }

    public static Json.Content of(AlarmStatus alarm) {
        return out -> {
            out.writeStringField("state", alarm.state().keyword());
            out.writeStringField("id", alarm.id());
            out.writeStringField("severity", alarm.severity().keyword());
            out.writeStringField("device", alarm.device());
            out.writeStringField("point", alarm.point());
            out.writeStringField("message", alarm.message());
            out.writeStringField("cause", alarm.cause());
            out.writeFieldName("value");
            value(out, requireNonNullElse(alarm.value(), Value.fault(Quality.INVALID)));
            out.writeBooleanField("unacknowledged", alarm.unacknowledged());
            out.writeNumberField("ts", alarm.ts());
        };
    }

    public static Json.Content of(DeviceMeta meta) {
        return out -> new MetaJson(out, meta, true).write();
    }

    /** The same fields, without any {@code description}. */
    public static Json.Content withoutDescriptions(DeviceMeta meta) {
        return out -> new MetaJson(out, meta, false).write();
    }

    /** A field with an object of values by name; a fault is null. */
    public static void values(JsonGenerator out, String field, Map<String, Value> values) throws IOException {
        writeValues(out, field, values);
    }

    public static void value(JsonGenerator out, Value value) throws IOException {
        if (value instanceof Value.Flag flag) {
            out.writeBoolean(flag.value());
        } else if (value instanceof Value.Text text) {
            out.writeString(text.value());
        } else if (value instanceof Value.Fault) {
            out.writeNull();
        } else {
            out.writeNumber(value.display());
        }
    }

    /** The fields {@code min}, {@code max} and {@code choices}, as far as the point has them. */
    public static void range(JsonGenerator out, Point point) throws IOException {
        bound(out, "min", point.min());
        bound(out, "max", point.max());
        if (point.type() == Point.Type.ENUM) {
            Json.strings(out, "choices", point.choices());
        }
    }

    static void bound(JsonGenerator out, String field, double bound) throws IOException {
        if (Double.isFinite(bound)) {
            out.writeFieldName(field);
            out.writeNumber(Value.format(bound));
        }
    }

    /** The field {@code values}, and {@code quality} unless all is well. */
    private static void valuesWithQuality(JsonGenerator out, Map<String, Value> values) throws IOException {
        if (!writeValues(out, "values", values)) {
            out.writeObjectFieldStart("quality");
            for (Map.Entry<String, Value> entry : values.entrySet()) {
                Quality quality = entry.getValue().quality();
                if (quality != Quality.GOOD) {
                    out.writeStringField(entry.getKey(), quality.keyword());
                }
            }
            out.writeEndObject();
        }
    }

    /** Says whether all were good. */
    private static boolean writeValues(JsonGenerator out, String field, Map<String, Value> values) throws IOException {
        boolean good = true;
        out.writeObjectFieldStart(field);
        for (Map.Entry<String, Value> entry : values.entrySet()) {
            out.writeFieldName(entry.getKey());
            value(out, entry.getValue());
            good &= entry.getValue().quality() == Quality.GOOD;
        }
        out.writeEndObject();
        return good;
    }
}
