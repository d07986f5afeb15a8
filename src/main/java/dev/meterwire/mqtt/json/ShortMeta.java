package dev.meterwire.mqtt.json;

import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Point;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import java.util.List;
import java.util.function.Predicate;

/** Shortens a device's {@code meta}, a step at a time, for a broker that does not take it whole. */
final class ShortMeta {
    private ShortMeta() {}

    /** The fullest form that has at most that many bytes, or else the shortest. */
    static byte[] within(int bytes, DeviceMeta meta) {
        byte[] payload = Json.object(EventJson.of(meta));
        List<Predicate<Point>> steps = List.of(
                point -> true,
                point -> point.role() == Point.Role.READING || meta.allows(point),
                point -> point.role() == Point.Role.READING,
                point -> false);
        for (int step = 0; step < steps.size() && payload.length > bytes; step++) {
            Description whole = meta.description();
            List<Point> points = whole.points().stream().filter(steps.get(step)).toList();
            Description part =
                    new Description(whole.identity(), points, points.isEmpty() ? List.of() : whole.actions());
            DeviceMeta shorter =
                    new DeviceMeta(meta.device(), meta.line(), meta.model(), meta.identified(), part, meta.writable());
            payload = Json.object(out -> {
                EventJson.withoutDescriptions(shorter).write(out);
                if (points.size() < whole.points().size()) {
                    out.writeBooleanField("abridged", true);
                }
            });
        }
        return payload;
    }
}
