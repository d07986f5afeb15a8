package dev.meterwire.settings;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Models;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.YamlText;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;

/** Settings as YAML that a person can read and edit. */
public final class SettingsFile {
    private SettingsFile() {}

    /** A setting that could not be read is left blank, so that it is never restored. */
    public static String write(DeviceConfig device, Description instrument, Map<String, Value> settings, Instant now) {
        StringJoiner file = new StringJoiner("\n", "", "\n");
        file.add(YamlText.comment("The settings of %s (%s), saved at %s"
                .formatted(device.id(), device.model().title(), now.truncatedTo(ChronoUnit.SECONDS))));
        instrument.identity().forEach((name, value) -> file.add(YamlText.comment(name + ": " + value.display())));
        file.add("model: " + device.model().id()).add("settings:");
        settings.forEach(
                (name, value) -> file.add("  " + entry(instrument.point(name).orElseThrow(), value)));
        return file.toString();
    }

    /**
     * The settings that have a value. The file may hold only some.
     *
     * @throws ConfigException with the line of the first mistake
     */
    public static Map<String, Value> read(Section file, DeviceConfig device) {
        file.allow("model", "settings");
        Node model = file.require("model");
        if (!Models.find(model.text()).equals(Optional.of(device.model()))) {
            throw model.expected(device.model().id() + ", the model of " + device.id());
        }
        Map<String, Point> points = new HashMap<>();
        device.blueprint().catalogue().points().stream()
                .filter(point -> point.role() == Point.Role.SETTING || point.settable())
                .forEach(point -> points.put(point.name(), point));
        Section settings = file.require("settings").section().allow(points.keySet());
        Map<String, Value> values = new LinkedHashMap<>();
        for (String name : settings.entries().keySet()) {
            // An instrument can hold what is out of range, and a file of it must still compare. A write checks the
            // range.
            Point point = requireNonNull(points.get(name)).range(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
            settings.find(name).ifPresent(node -> values.put(name, node.valueOf(point)));
        }
        return values;
    }

    private static String entry(Point point, Value value) {
        if (value instanceof Value.Fault fault) {
            return point.name() + ":  "
                    + YamlText.comment("could not be read: " + fault.cause().keyword());
        }
        String text = value instanceof Value.Text ? YamlText.scalar(value.display()) : value.display();
        String remark = point.settable() ? point.unit() : "never restored";
        return point.name() + ": " + text + (remark.isEmpty() ? "" : "  " + YamlText.comment(remark));
    }
}
