package dev.meterwire.mqtt.sparkplug;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Result;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.event.Value;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** The metrics that the edge node and its devices offer. */
final class Catalog {
    static final String BD_SEQ = "bdSeq";
    static final String REBIRTH = "Node Control/Rebirth";
    static final String NODE_HEARTBEAT = "Node Control/Heartbeat";
    static final String DEVICE_HEARTBEAT = "Device Control/Heartbeat";
    static final String REQUEST = "Command/request";
    static final String ACTIONS = "Action/";

    private static final String PROPERTIES = "Properties/";
    private static final String DROPPED = "Store/dropped";
    private static final String STORE_FAULT = "Store/fault";
    private static final String DEVICE = "Command/device";
    private static final String STATUS = "Command/status";
    private static final String REASON = "Command/reason";
    private static final String MESSAGE = "Command/message";
    private static final String RESULT = "Command/result";

    private static final List<MetricDefinition> OUTCOME = List.of(
            MetricDefinition.readOnly(Point.text(DEVICE, "The device that the last command was for")),
            MetricDefinition.readOnly(Point.text(STATUS, "How the last command ended")),
            MetricDefinition.readOnly(Point.text(REASON, "Why it was not applied")),
            MetricDefinition.readOnly(Point.text(MESSAGE, "Its result, for a person")),
            MetricDefinition.readOnly(Point.text(RESULT, "Its whole result, as JSON")));

    private static final List<Point> ALARM = List.of(
            Point.text("Alarm/id", "The alarm that changed last"),
            Point.text("Alarm/state", "Whether it is active, clear or unknown"),
            Point.text("Alarm/severity", "How much it matters"),
            Point.text("Alarm/message", "What it means, for a person"),
            Point.text("Alarm/status", "The whole change, as JSON"));

    private Catalog() {}

    static List<MetricDefinition> ofNode(boolean mayCommand, boolean hasAlarms) {
        List<MetricDefinition> declarations = new ArrayList<>(List.of(
                MetricDefinition.readOnly(Point.integer(BD_SEQ, "", "")),
                MetricDefinition.writable(Point.flag(REBIRTH, "Write true to have every birth published again")),
                MetricDefinition.readOnly(Point.integer(DROPPED, "", "Records that the store has lost")),
                MetricDefinition.readOnly(Point.text(STORE_FAULT, "What is wrong with the store"))));
        if (mayCommand) {
            declarations.add(heartbeat(NODE_HEARTBEAT));
        }
        if (hasAlarms) {
            ALARM.forEach(point -> declarations.add(MetricDefinition.readOnly(point)));
        }
        declarations.addAll(OUTCOME);
        return declarations;
    }

    /** @param archives the kinds of archive that the device is known to keep */
    static List<MetricDefinition> ofDevice(DeviceMeta meta, Set<String> archives, boolean mayCommand) {
        List<MetricDefinition> declarations = new ArrayList<>();
        for (Point point : meta.description().points()) {
            if (point.role() == Point.Role.ARCHIVE) {
                archives.forEach(
                        kind -> declarations.add(new MetricDefinition(archive(kind) + point.name(), point, false)));
            } else {
                declarations.add(new MetricDefinition(point.name(), point, mayCommand && meta.allows(point)));
            }
        }
        properties(meta, 0).forEach(sample -> declarations.add(MetricDefinition.describing(sample)));
        if (mayCommand) {
            declarations.add(heartbeat(DEVICE_HEARTBEAT));
            declarations.add(MetricDefinition.writable(Point.text(REQUEST, "Write a command as JSON")));
            meta.description().actions().stream()
                    .filter(action -> meta.allows(action) && action.required().isEmpty())
                    .forEach(action -> declarations.add(
                            MetricDefinition.writable(Point.flag(ACTIONS + action.name(), action.description()))));
        }
        declarations.addAll(OUTCOME);
        return declarations;
    }

    /** A folder for each kind, since an hour, a day and the live reading can share a point's name and a timestamp. */
    static String archive(String kind) {
        return "Archive/" + kind + "/";
    }

    static List<Sample> properties(DeviceMeta meta, long ts) {
        Map<String, Value> values = new LinkedHashMap<>(meta.description().identity());
        values.putIfAbsent("model", Value.of(meta.model()));
        return Sample.all(PROPERTIES, values, ts);
    }

    static List<Sample> of(StoreStatus store, long ts) {
        return List.of(
                new Sample(DROPPED, Value.of((double) store.dropped()), ts),
                new Sample(STORE_FAULT, Value.of(Objects.requireNonNullElse(store.fault(), "")), ts));
    }

    static List<Sample> of(Result result) {
        Outcome outcome = result.outcome();
        Map<String, Value> values = new LinkedHashMap<>();
        values.put(DEVICE, Value.of(result.command().device()));
        values.put(STATUS, Value.of(outcome.status().keyword()));
        values.put(
                REASON,
                Value.of(outcome.reason() == null ? "" : outcome.reason().keyword()));
        values.put(MESSAGE, Value.of(outcome.message()));
        values.put(RESULT, Value.of(Json.text(EventJson.of(result))));
        return Sample.all("", values, result.ts());
    }

    static List<Sample> of(AlarmStatus alarm) {
        List<String> texts = List.of(
                alarm.id(),
                alarm.state().keyword(),
                alarm.severity().keyword(),
                alarm.message(),
                Json.text(EventJson.of(alarm)));
        return IntStream.range(0, texts.size())
                .mapToObj(index -> new Sample(ALARM.get(index).name(), Value.of(texts.get(index)), alarm.ts()))
                .toList();
    }

    /** What a button or a command's metric shows until it is used. Empty for anything that an instrument must tell. */
    static Optional<Value> atRest(String name) {
        if (name.equals(REBIRTH) || name.startsWith(ACTIONS)) {
            return Optional.of(Value.of(false));
        }
        if (name.equals(NODE_HEARTBEAT) || name.equals(DEVICE_HEARTBEAT)) {
            return Optional.of(Value.of(0));
        }
        return name.startsWith("Command/") || name.startsWith("Alarm/") ? Optional.of(Value.of("")) : Optional.empty();
    }

    private static MetricDefinition heartbeat(String name) {
        return MetricDefinition.writable(
                Point.integer(name, "", "Write any number now and then, to hold off a failsafe"));
    }
}
