package dev.meterwire.config;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Blueprint;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.process.AlarmConfig;
import dev.meterwire.process.MixerConfig;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Reads the alarms, and checks that no two holds contradict each other. */
final class AlarmReader {
    /** {@code alarms/<id>} must not be one of the topics that every device has. */
    private static final Set<String> TOPIC_WORDS = Set.of(
            "status",
            "meta",
            "state",
            "telemetry",
            "settings",
            "diagnostics",
            "archive",
            "archive_progress",
            "result",
            "command",
            "set",
            "heartbeat");

    private static final int LONGEST_MESSAGE = 200;

    private static final Key<String> ID =
            Key.of("id", ValueType.id(), "Its name, which stands in its topic.").required();
    private static final Key<String> DEVICE = Key.of("device", ValueType.id(), "The device or mixer that it watches.")
            .required();
    private static final Key<String> POINT =
            Key.of("point", ValueType.text(Node::word), "The point that it watches, unless it is `offline`.");
    private static final Key<Node> ABOVE =
            Key.of("above", asWritten(), "It is raised by a number above this, in the point's unit.");
    private static final Key<Node> BELOW =
            Key.of("below", asWritten(), "It is raised by a number below this. With `above`, by one outside the two.");
    private static final Key<Node> EQUALS =
            Key.of("equals", asWritten(), "It is raised by this value, such as `true` or `open`.");
    private static final Key<Boolean> OFFLINE = Key.of(
                    "offline",
                    ValueType.flag(),
                    "Whether it is raised by the device being offline, in place of a point's value.")
            .orElse("false");
    private static final Key<Duration> FOR = Key.of(
                    "for", ValueType.duration("0ms", "7d"), "For how long the condition must last.")
            .orElse("0ms");
    private static final Key<Node> HYSTERESIS = Key.of(
                    "hysteresis",
                    asWritten(),
                    "How far the number must come back inside its bound before the alarm clears.")
            .whenAbsent("0");
    private static final Key<String> MESSAGE = Key.of(
                    "message", ValueType.text(), "What a person is told, in up to 200 characters.")
            .whenAbsent("the condition in words");
    private static final Key<AlarmStatus.Severity> SEVERITY = Key.of(
                    "severity", ValueType.keyword(AlarmStatus.Severity.class), "How much it matters.")
            .whenAbsent("`critical` for an interlock, else `warning`");
    private static final Key<Boolean> LATCH = Key.of(
                    "latch",
                    ValueType.flag(),
                    "Whether it stays active, across restarts too, until it is acknowledged.")
            .orElse("false");
    private static final Key<Map<String, Node>> SET = Key.of(
            "set",
            ValueType.mapOf(ValueType.mapOf(ValueType.text()).readBy(node -> node)),
            "For each device, the values that are written and held while it is active, such as `{gas: {gate: closed}}`. This makes it an interlock.");
    private static final Key<String> ON_FAULT = Key.of(
                    "on_fault",
                    ValueType.oneOf("trip", "ignore"),
                    "Whether a point without a value, or an offline device, raises it.")
            .whenAbsent("`trip` for an interlock, else `ignore`");

    static final ValueType<Section> SECTION = ValueType.section(
            ID, DEVICE, POINT, ABOVE, BELOW, EQUALS, OFFLINE, FOR, HYSTERESIS, MESSAGE, SEVERITY, LATCH, SET, ON_FAULT);

    /** A value that something holds on a device. */
    private record Held(String holder, String device, String point, Value value) {}

    private final Map<String, DeviceConfig> devices;
    private final Map<String, MixerConfig> mixers = new HashMap<>();
    private final Map<String, Supplier<Description>> watchable = new LinkedHashMap<>();
    private final List<Held> held = new ArrayList<>();
    private final UniqueNames ids = new UniqueNames();

    AlarmReader(Map<String, DeviceConfig> devices, List<MixerConfig> mixers) {
        this.devices = devices;
        for (DeviceConfig device : devices.values()) {
            watchable.put(device.id(), device.blueprint()::catalogue);
            if (device.failsafe() != null) {
                device.failsafe()
                        .values()
                        .forEach((point, value) -> held.add(new Held("its failsafe", device.id(), point, value)));
            }
        }
        for (MixerConfig mixer : mixers) {
            this.mixers.put(mixer.id(), mixer);
            watchable.put(mixer.id(), mixer::description);
        }
    }

    AlarmConfig alarm(Node node) {
        Section alarm = SECTION.read(node);
        String id = ID.get(alarm);
        ids.claim(
                id.toLowerCase(Locale.ROOT), ID.node(alarm), "two alarms have the id '" + id + "'; give each its own");
        if (TOPIC_WORDS.contains(id)) {
            throw ID.node(alarm).error("the topic alarms/" + id + " has another meaning; give the alarm another id");
        }
        Map.Entry<String, Supplier<Description>> device =
                ProcessReader.named(watchable, DEVICE.get(alarm), DEVICE.node(alarm));
        AlarmConfig.Condition condition = condition(alarm, device.getValue().get());
        Map<String, Map<String, Value>> holds = new LinkedHashMap<>();
        SET.get(alarm).forEach((target, values) -> hold(id, target, values, holds));
        if (SET.isGiven(alarm) && holds.isEmpty()) {
            throw SET.node(alarm).error("give the values to set, like {gas: {gate: closed}}");
        }
        String message = MESSAGE.find(alarm)
                .orElse(device.getKey() + ": " + condition.inWords())
                .replaceAll("[\\s\\p{Cc}\\p{Zl}\\p{Zp}]+", " ");
        if (MESSAGE.isGiven(alarm) && message.length() > LONGEST_MESSAGE) {
            throw MESSAGE.node(alarm).error("a message may have " + LONGEST_MESSAGE + " characters");
        }
        boolean interlock = !holds.isEmpty();
        return new AlarmConfig(
                id,
                device.getKey(),
                condition,
                FOR.get(alarm),
                ON_FAULT.find(alarm).map("trip"::equals).orElse(interlock),
                LATCH.get(alarm),
                SEVERITY.find(alarm).orElse(interlock ? AlarmStatus.Severity.CRITICAL : AlarmStatus.Severity.WARNING),
                message,
                holds);
    }

    private static AlarmConfig.Condition condition(Section alarm, Description device) {
        boolean bounded = ABOVE.isGiven(alarm) || BELOW.isGiven(alarm);
        if (Stream.of(bounded, EQUALS.isGiven(alarm), OFFLINE.get(alarm))
                        .filter(given -> given)
                        .count()
                != 1) {
            throw alarm.error("give one condition: 'above', 'below', 'equals' or 'offline: true'");
        }
        if (!bounded && HYSTERESIS.isGiven(alarm)) {
            throw HYSTERESIS.node(alarm).error("it goes with 'above' or 'below'");
        }
        if (OFFLINE.get(alarm)) {
            if (POINT.isGiven(alarm)) {
                throw POINT.node(alarm).error("'offline' is about the whole device; leave this out");
            }
            return new AlarmConfig.Offline();
        }
        List<Point> polled = device.points().stream()
                .filter(point -> point.role() == Point.Role.READING)
                .toList();
        String name = POINT.get(alarm);
        Point point = polled.stream()
                .filter(known -> known.name().equals(name))
                .findFirst()
                .orElseThrow(() -> POINT.node(alarm)
                        .error("its readings have no point " + Typed.quote(name)
                                + Words.suggestion(
                                        name, polled.stream().map(Point::name).toList())))
                // The range is that of commands; the instrument can show anything.
                .range(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
        return bounded
                ? bounds(alarm, point)
                : new AlarmConfig.Equal(name, EQUALS.get(alarm).valueOf(point));
    }

    private static AlarmConfig.Condition bounds(Section alarm, Point point) {
        if (!point.isNumeric()) {
            throw (ABOVE.isGiven(alarm) ? ABOVE : BELOW)
                    .node(alarm)
                    .error(point.name() + " is not a number; use 'equals'");
        }
        double above = number(ABOVE, alarm, point, Double.POSITIVE_INFINITY);
        double below = number(BELOW, alarm, point, Double.NEGATIVE_INFINITY);
        double hysteresis = number(HYSTERESIS, alarm, point, 0);
        if (hysteresis < 0) {
            throw HYSTERESIS.node(alarm).expected("a number of at least 0");
        }
        if (below + hysteresis > above - hysteresis) {
            throw BELOW.node(alarm)
                    .error("no value would clear this alarm: 'below' must be under 'above' by twice the hysteresis");
        }
        return new AlarmConfig.Outside(point.name(), below, above, hysteresis);
    }

    private static double number(Key<Node> key, Section alarm, Point point, double otherwise) {
        Point any = Point.number(key.name(), point.unit(), "");
        return key.find(alarm)
                .map(node -> node.valueOf(any).number().orElseThrow())
                .orElse(otherwise);
    }

    /** Holding a mixer closed is holding each of its components closed. */
    private void hold(String alarm, String target, Node values, Map<String, Map<String, Value>> holds) {
        String id = ProcessReader.named(watchable, target, values).getKey();
        MixerConfig mixer = mixers.get(id);
        if (mixer != null
                && !(values.section().entries().size() == 1
                        && values.section()
                                .find(MixerConfig.GATE)
                                .filter(gate -> gate.word().equals(MixerConfig.CLOSED))
                                .isPresent())) {
            throw values.error("an interlock can only close a mixer: {gate: closed}");
        }
        for (String device : mixer == null ? List.of(id) : mixer.devices()) {
            Blueprint blueprint = requireNonNull(devices.get(device)).blueprint();
            FailsafeReader.heldValues(values, blueprint).forEach((point, value) -> {
                Held wanted = new Held("the alarm " + alarm, device, point, value);
                held.stream()
                        .filter(other -> contradict(wanted, other, blueprint))
                        .findFirst()
                        .ifPresent(other -> {
                            throw values.error("%s would be held at %s %s by this alarm, and at %s %s by %s"
                                    .formatted(
                                            device,
                                            point,
                                            value.display(),
                                            other.point(),
                                            other.value().display(),
                                            other.holder()));
                        });
                held.add(wanted);
                holds.computeIfAbsent(device, first -> new LinkedHashMap<>()).put(point, value);
            });
        }
    }

    private static boolean contradict(Held one, Held other, Blueprint blueprint) {
        return one.device().equals(other.device())
                && (!one.holder().equals(other.holder()) || one.point().equals(other.point()))
                && !blueprint
                        .newDriver("")
                        .canHoldTogether(Map.entry(one.point(), one.value()), Map.entry(other.point(), other.value()));
    }

    /** The point gives the value its type. */
    private static ValueType<Node> asWritten() {
        return ValueType.text(node -> node);
    }
}
