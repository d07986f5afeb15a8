package dev.meterwire.mqtt.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.Action;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Point;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.json.Json;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.zip.CRC32;

/** One device's entities, as Home Assistant's discovery messages. */
final class HomeAssistantEntities {
    /** Home Assistant needs bounds for a number, and would take 1 to 100. */
    private static final double UNBOUNDED = 1e12;

    private static final double SMALLEST_STEP = 0.001;
    private static final int COMMAND_LIFE_MILLIS = 10_000;

    private final JsonFormat.Options options;
    private final DeviceMeta meta;
    private final String node;
    private final Map<String, Json.Content> entities = new LinkedHashMap<>();

    private HomeAssistantEntities(JsonFormat.Options options, DeviceMeta meta) {
        this.options = options;
        this.meta = meta;
        this.node = plain(options.root() + meta.device());
    }

    /** The fields of each discovery message, by its topic. */
    static Map<String, Json.Content> of(JsonFormat.Options options, DeviceMeta meta, boolean mayCommand) {
        HomeAssistantEntities device = new HomeAssistantEntities(options, meta);
        boolean alarms =
                meta.device().equals(AlarmStatus.DEVICE) && meta.model().equals(AlarmStatus.DEVICE);
        for (Point point : meta.description().points()) {
            if (alarms) {
                device.alarm(point);
            } else if (point.role() != Point.Role.ARCHIVE) {
                device.point(point, mayCommand && meta.allows(point));
            }
        }
        meta.description().actions().stream()
                .filter(action ->
                        mayCommand && meta.allows(action) && action.required().isEmpty())
                .filter(action -> alarms || action.effect() == Action.Effect.WRITES)
                .forEach(device::action);
        return device.entities;
    }

    private void point(Point point, boolean writable) {
        // A control shows only what may be written, so a reading keeps its sensor beside it.
        if (!writable || point.role() == Point.Role.READING) {
            sensor(point);
        }
        if (writable) {
            control(point);
        }
        if (writable && point.stopChoice() != null) {
            // It stays available while the device is offline, since a close is always tried.
            add("button", point.name() + "_" + point.stopChoice(), false, out -> {
                out.writeStringField("command_topic", topic("set/" + point.name()));
                out.writeStringField("payload_press", point.stopChoice());
                sendOnce(out);
            });
        }
    }

    private void sensor(Point point) {
        add(point.type() == Point.Type.BOOLEAN ? "binary_sensor" : "sensor", point.name(), true, out -> {
            if (point.isNumeric()) {
                measurement(out, point);
            } else if (point.type() == Point.Type.BOOLEAN) {
                state(out, point, "v");
                out.writeStringField("payload_on", "True");
                out.writeStringField("payload_off", "False");
            } else {
                state(out, point, "v");
            }
            categorise(out, point, "diagnostic");
        });
    }

    private void measurement(JsonGenerator out, Point point) throws IOException {
        HomeAssistantUnits.Measure measure = HomeAssistantUnits.of(point);
        state(out, point, measure.divisor() == 1 ? "v" : "none if v is none else v / " + measure.divisor());
        text(out, "unit_of_measurement", measure.unit());
        text(out, "device_class", measure.deviceClass());
        out.writeStringField("state_class", point.counter() == null ? "measurement" : "total_increasing");
    }

    private void control(Point point) {
        String component = switch (point.type()) {
            case NUMBER, INTEGER -> "number";
            case BOOLEAN -> "switch";
            case ENUM -> "select";
            case STRING -> "text";
        };
        if (point.type() == Point.Type.ENUM && point.choices().isEmpty()) {
            return;
        }
        add(component, point.name(), true, out -> {
            switch (point.type()) {
                case NUMBER, INTEGER -> number(out, point);
                case ENUM -> {
                    Json.strings(out, "options", point.choices());
                    state(
                            out,
                            point,
                            point.choices().stream()
                                    .map(HomeAssistantEntities::quoted)
                                    .collect(Collectors.joining(", ", "v if v in [", "] else none")));
                }
                case BOOLEAN -> {
                    state(out, point, "v");
                    out.writeStringField("payload_on", "True");
                    out.writeStringField("payload_off", "False");
                }
                case STRING -> state(out, point, "v");
            }
            if (options.expiringOnly()) {
                expiring(out, "{\"set\":{" + quoted(point.name()) + ":{{ value | tojson }} }");
            } else {
                out.writeStringField("command_topic", topic("set/" + point.name()));
            }
            sendOnce(out);
            categorise(out, point, "config");
        });
    }

    private void number(JsonGenerator out, Point point) throws IOException {
        String min = Value.format(Double.isFinite(point.min()) ? point.min() : Math.min(-UNBOUNDED, point.max()));
        String max = Value.format(Double.isFinite(point.max()) ? point.max() : Math.max(UNBOUNDED, point.min()));
        state(out, point, "v if v is number and " + min + " <= v <= " + max + " else none");
        out.writeFieldName("min");
        out.writeNumber(min);
        out.writeFieldName("max");
        out.writeNumber(max);
        out.writeNumberField("step", point.type() == Point.Type.INTEGER ? 1 : SMALLEST_STEP);
        // A slider would send every value that it passes.
        out.writeStringField("mode", "box");
        text(out, "unit_of_measurement", point.unit());
    }

    private void action(Action action) {
        add("button", action.name(), true, out -> {
            String command = "{\"action\":" + quoted(action.name());
            if (options.expiringOnly()) {
                expiring(out, command);
            } else {
                out.writeStringField("command_topic", topic("command"));
                out.writeStringField("payload_press", command + "}");
            }
            sendOnce(out);
            // A button cannot ask for confirmation.
            out.writeBooleanField("enabled_by_default", !action.risky());
        });
    }

    private void alarm(Point point) {
        add("binary_sensor", point.name(), false, out -> {
            out.writeStringField("device_class", "problem");
            out.writeStringField("state_topic", topic(point.name()));
            out.writeStringField("value_template", "{{ {'active': 'ON', 'clear': 'OFF'}.get(value_json.state) }}");
            out.writeStringField("json_attributes_topic", topic(point.name()));
        });
    }

    /**
     * A fault is null, which Home Assistant shows as unknown. A point that a reading lacks was not read this time: an empty
     * state is ignored for a number, and any other entity is given the state that it has.
     *
     * @param expression of the point's value {@code v}
     */
    private void state(JsonGenerator out, Point point, String expression) throws IOException {
        out.writeStringField(
                "state_topic",
                topic(
                        switch (point.role()) {
                            case SETTING -> Snapshot.Kind.SETTINGS.keyword();
                            case DIAGNOSTIC -> Snapshot.Kind.DIAGNOSTICS.keyword();
                            case READING, ARCHIVE -> "state";
                        }));
        String absent = point.isNumeric() || point.type() == Point.Type.BOOLEAN
                ? ""
                : "{% else %}{{ none if this.state in ['unknown', 'unavailable'] else this.state }}";
        out.writeStringField(
                "value_template",
                "{% set v = value_json['values'].get(" + quoted(point.name()) + ", ()) %}{% if v != () %}{{ "
                        + expression + " }}" + absent + "{% endif %}");
    }

    /** @param command a JSON command without its closing brace */
    private void expiring(JsonGenerator out, String command) throws IOException {
        out.writeStringField("command_topic", topic("command"));
        out.writeStringField(
                "command_template",
                command + ",\"expires\":{{ (now().timestamp() * 1000) | int + " + COMMAND_LIFE_MILLIS + " }} }");
    }

    /** @param needsDevice whether it is unavailable while the device is offline, as well as while the agent is */
    private void add(String component, String name, boolean needsDevice, Json.Content own) {
        String object = name.matches("[A-Za-z0-9_-]+") ? name : plain(name);
        List<String> statuses =
                needsDevice ? List.of(options.root() + "status", topic("status")) : List.of(options.root() + "status");
        entities.put(options.discovery() + "/" + component + "/" + node + "/" + object + "/config", out -> {
            out.writeStringField(
                    "name",
                    name.substring(0, 1).toUpperCase(Locale.ROOT)
                            + name.substring(1).replace('_', ' '));
            out.writeStringField("unique_id", node + "_" + component + "_" + object);
            own.write(out);
            Json.objects(out, "availability", statuses, status -> {
                out.writeStringField("topic", status);
                out.writeStringField("value_template", "{{ value_json.state }}");
            });
            out.writeStringField("availability_mode", "all");
            identify(out);
        });
    }

    private void identify(JsonGenerator out) throws IOException {
        out.writeObjectFieldStart("device");
        Json.strings(out, "identifiers", List.of(node));
        out.writeStringField("name", meta.device());
        out.writeStringField("model", meta.model());
        Value serial = meta.description().identity().get("serial_number");
        text(out, "serial_number", serial == null || serial instanceof Value.Fault ? "" : serial.display());
        out.writeEndObject();
        out.writeObjectFieldStart("origin");
        out.writeStringField("name", "meterwire");
        out.writeEndObject();
    }

    private String topic(String leaf) {
        return options.topic(meta.device(), leaf);
    }

    private static void categorise(JsonGenerator out, Point point, String category) throws IOException {
        if (point.role() != Point.Role.READING) {
            out.writeStringField("entity_category", category);
            out.writeBooleanField("enabled_by_default", point.role() != Point.Role.SETTING);
        }
    }

    /** At QoS 0, Home Assistant's client keeps no command to send after an outage. */
    private static void sendOnce(JsonGenerator out) throws IOException {
        out.writeNumberField("qos", 0);
        out.writeBooleanField("retain", false);
    }

    private static void text(JsonGenerator out, String field, String text) throws IOException {
        if (!text.isEmpty()) {
            out.writeStringField(field, text);
        }
    }

    /** A string in JSON's notation, which a template reads as text too. */
    private static String quoted(String text) {
        return new String(Json.value(out -> out.writeString(text)), UTF_8);
    }

    /** Discovery topics take only a few characters. The checksum keeps apart names that differ in the others. */
    private static String plain(String name) {
        CRC32 checksum = new CRC32();
        checksum.update(name.getBytes(UTF_8));
        return name.replaceAll("[^A-Za-z0-9_-]", "_") + "_" + Long.toHexString(checksum.getValue());
    }
}
