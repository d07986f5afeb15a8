package dev.meterwire.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.Action;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Point;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;

/** A device's description as JSON: enough for a dashboard to build itself. */
record MetaJson(JsonGenerator out, DeviceMeta meta, boolean described) {
    void write() throws IOException {
        Description description = meta.description();
        out.writeStringField("model", meta.model());
        out.writeStringField("line", meta.line());
        EventJson.values(out, "identity", description.identity());
        Predicate<Point> isArchived = point -> point.role() == Point.Role.ARCHIVE;
        List<Point> archived = description.points().stream().filter(isArchived).toList();
        points(
                "points",
                description.points().stream().filter(isArchived.negate()).toList());
        if (!archived.isEmpty()) {
            points("archive_points", archived);
        }
        out.writeObjectFieldStart("actions");
        for (Action action : description.actions()) {
            if (action.effect() != Action.Effect.COMMISSIONS) {
                action(action, meta.allows(action));
            }
        }
        out.writeEndObject();
    }

    private void points(String field, List<Point> points) throws IOException {
        out.writeObjectFieldStart(field);
        for (Point point : points) {
            out.writeObjectFieldStart(point.name());
            declaration(point);
            out.writeStringField("role", point.role().keyword());
            out.writeBooleanField("writable", meta.allows(point));
            out.writeEndObject();
        }
        out.writeEndObject();
    }

    private void action(Action action, boolean allowed) throws IOException {
        out.writeObjectFieldStart(action.name());
        describe(action.description());
        out.writeBooleanField("allowed", allowed);
        out.writeBooleanField("confirm", action.risky());
        out.writeObjectFieldStart("args");
        for (Point argument : action.arguments()) {
            out.writeObjectFieldStart(argument.name());
            declaration(argument);
            out.writeBooleanField("required", action.required().contains(argument.name()));
            out.writeEndObject();
        }
        out.writeEndObject();
        out.writeEndObject();
    }

    private void declaration(Point point) throws IOException {
        out.writeStringField("type", point.type().keyword());
        if (!point.unit().isEmpty()) {
            out.writeStringField("unit", point.unit());
        }
        EventJson.range(out, point);
        if (point.stopChoice() != null) {
            out.writeStringField("safe", point.stopChoice());
        }
        if (point.counter() != null) {
            out.writeBooleanField("counter", true);
            EventJson.bound(out, "rollover", point.counter().span());
        }
        describe(point.description());
    }

    private void describe(String description) throws IOException {
        if (described) {
            out.writeStringField("description", description);
        }
    }
}
