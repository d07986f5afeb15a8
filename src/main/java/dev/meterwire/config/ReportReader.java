package dev.meterwire.config;

import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.line.ReportRule;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads a device's {@code report}: which of its polls are published. */
final class ReportReader {
    private static final String ON_CHANGE_WORD = "on_change";

    private static final Key<Boolean> ON_CHANGE = Key.of(
                    ON_CHANGE_WORD, ValueType.flag(), "With `false`, every poll is published after all.")
            .orElse("true");
    private static final Key<Map<String, Node>> DEADBAND = Key.of(
            "deadband",
            ValueType.mapOf(ValueType.any()),
            "For each named number, how far it must move to count as changed, in the point's own unit.");
    private static final Key<Duration> HEARTBEAT = Key.of(
                    "heartbeat",
                    ValueType.duration("1ms", "7d"),
                    "The first poll after this time is published even if nothing has changed.")
            .orElse("5m");
    private static final ValueType<Section> SECTION = ValueType.section(ON_CHANGE, DEADBAND, HEARTBEAT);
    private static final ValueType<String> WORD = ValueType.oneOf(ON_CHANGE_WORD, "every_poll");

    static final Key<Node> KEY = Key.of(
                    "report",
                    ValueType.either(WORD, SECTION).readBy(node -> node),
                    "Which polls are published. See [publishing on change](configuration.md#publishing-on-change).")
            .whenAbsent("every poll");

    private ReportReader() {}

    /** Empty if every poll is published. */
    static Optional<ReportRule> read(Section device, Description catalogue) {
        return KEY.find(device).flatMap(node -> {
            if (!node.isScalar()) {
                return rule(SECTION.read(node), catalogue);
            }
            // The word alone stands for a mapping with the defaults.
            return WORD.read(node).equals(ON_CHANGE_WORD)
                    ? rule(device.section(ON_CHANGE_WORD), catalogue)
                    : Optional.empty();
        });
    }

    private static Optional<ReportRule> rule(Section report, Description catalogue) {
        List<String> numbers = catalogue.points().stream()
                .filter(point -> point.role() == Point.Role.READING && point.isNumeric())
                .map(Point::name)
                .toList();
        Map<String, Double> deadbands = new HashMap<>();
        DEADBAND.get(report).forEach((point, band) -> {
            if (!numbers.contains(point)) {
                throw band.error("no number in a reading has this name" + Words.suggestion(point, numbers));
            }
            String unit = catalogue.point(point).orElseThrow().unit();
            deadbands.put(
                    point,
                    band.valueOf(Point.number("the deadband", unit, "").range(0, Double.POSITIVE_INFINITY))
                            .number()
                            .orElseThrow());
        });
        return Optional.of(new ReportRule(deadbands, HEARTBEAT.get(report))).filter(rule -> ON_CHANGE.get(report));
    }
}
