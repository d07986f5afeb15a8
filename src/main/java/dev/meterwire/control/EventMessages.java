package dev.meterwire.control;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.Action;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Event;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.event.Snapshot;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import java.io.IOException;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Events as they cross the socket: the JSON that brokers get, with a {@code type} and the few fields that it leaves out. */
final class EventMessages {
    private EventMessages() {}

    /** @param event of a kind that a {@link DeviceSubscription} gives */
    static byte[] write(Event event) {
        return Json.object(out -> {
            if (event instanceof DeviceMeta meta) {
                begin(out, "meta", EventJson.of(meta)).writeStringField("device", meta.device());
                out.writeBooleanField("identified", meta.identified());
                Json.strings(out, "allowed", meta.writable());
                Json.strings(
                        out,
                        "settable",
                        meta.description().points().stream()
                                .filter(Point::settable)
                                .map(Point::name)
                                .toList());
            } else if (event instanceof DeviceStatus status) {
                begin(out, "status", EventJson.of(status)).writeStringField("device", status.device());
            } else if (event instanceof Reading reading) {
                begin(out, "reading", EventJson.of(reading));
            } else if (event instanceof Snapshot snapshot) {
                begin(out, "snapshot", EventJson.of(snapshot))
                        .writeStringField("kind", snapshot.kind().keyword());
            } else if (event instanceof ArchiveRecord record) {
                begin(out, "record", EventJson.of(record)).writeStringField("position", record.position());
            } else if (event instanceof Result result) {
                writeCommand(begin(out, "result", EventJson.of(result)), result);
            } else if (event instanceof Exchanged exchange) {
                begin(out, "exchange", fields -> writeExchange(fields, exchange));
            } else {
                begin(out, "removed", fields -> fields.writeStringField("device", ((DeviceRemoved) event).device()));
            }
        });
    }

    /** @param actions stand in a description, since the JSON for brokers lacks those that only the command line offers */
    static Event read(Message in, List<Action> actions) {
        String device = in.text("device");
        return switch (in.text("type")) {
            case "meta" ->
                new DeviceMeta(
                        device,
                        in.text("line"),
                        in.text("model"),
                        in.flag("identified"),
                        new Description(in.values("identity"), points(in), actions),
                        Set.copyOf(in.texts("allowed")));
            case "status" ->
                new DeviceStatus(
                        device,
                        in.text("state").equals("online"),
                        in.has("reason") ? in.text("reason") : null,
                        in.whole("ts"));
            case "reading" -> new Reading(device, in.whole("seq"), in.whole("ts"), in.values("values"));
            case "snapshot" ->
                new Snapshot(device, in.keyword("kind", Snapshot.Kind.class), in.whole("ts"), in.values("values"));
            case "record" ->
                new ArchiveRecord(
                        device,
                        in.text("kind"),
                        LocalDateTime.parse(in.text("period")),
                        in.whole("ts"),
                        in.values("values"),
                        in.text("position"));
            case "result" -> result(in);
            case "exchange" -> exchange(in);
            case "removed" -> new DeviceRemoved(device);
            default -> throw new IllegalArgumentException("an unknown type of event");
        };
    }

    /** The fields of a command, as a broker would send them. */
    static Json.Content of(Order order) {
        return out -> {
            if (order instanceof Order.Write write) {
                EventJson.values(out, "set", write.values());
            } else if (order instanceof Order.Run run) {
                out.writeStringField("action", run.action());
                EventJson.values(out, "args", run.arguments());
            }
        };
    }

    /** The result of a command from the command line. */
    static Result result(Message in) {
        Message sent = in.object("command");
        Order order = sent.has("action")
                ? new Order.Run(sent.text("action"), sent.values("args"))
                : new Order.Write(sent.values("set"));
        Origin origin = Origin.of(Origin.Kind.COMMAND_LINE, in.text("user"));
        return new Result(
                new Command(in.whole("ticket"), null, in.text("device"), order, null, origin, false),
                new Outcome(
                        in.keyword("status", Outcome.Status.class),
                        in.has("reason") ? in.keyword("reason", Reason.class) : null,
                        in.text("message"),
                        in.values("values")),
                in.object("before").values("values"),
                in.whole("ts"));
    }

    private static JsonGenerator begin(JsonGenerator out, String type, Json.Content fields) throws IOException {
        out.writeStringField("type", type);
        fields.write(out);
        return out;
    }

    private static void writeCommand(JsonGenerator out, Result result) throws IOException {
        Command command = result.command();
        out.writeStringField("device", command.device());
        out.writeStringField("user", command.origin().name());
        out.writeNumberField("ticket", command.ticket());
        out.writeObjectFieldStart("command");
        of(command.order()).write(out);
        out.writeEndObject();
        out.writeObjectFieldStart("before");
        EventJson.of(new Snapshot(command.device(), Snapshot.Kind.SETTINGS, result.ts(), result.before()))
                .write(out);
        out.writeEndObject();
    }

    private static List<Point> points(Message meta) {
        Set<String> settable = Set.copyOf(meta.texts("settable"));
        List<Point> points = new ArrayList<>();
        for (Message group : List.of(meta.object("points"), meta.object("archive_points"))) {
            for (String name : group.names()) {
                Message point = group.object(name);
                Point.Role role = point.keyword("role", Point.Role.class);
                points.add(new Point(
                        name,
                        point.keyword("type", Point.Type.class),
                        role,
                        point.has("unit") ? point.text("unit") : "",
                        point.number("min", Double.NEGATIVE_INFINITY),
                        point.number("max", Double.POSITIVE_INFINITY),
                        point.texts("choices"),
                        role != Point.Role.ARCHIVE && settable.contains(name),
                        point.has("safe") ? point.text("safe") : null,
                        point.text("description")));
            }
        }
        return points;
    }

    private static void writeExchange(JsonGenerator out, Exchanged exchange) throws IOException {
        out.writeStringField("line", exchange.line());
        out.writeStringField("device", exchange.device());
        out.writeNumberField("ts", exchange.ts());
        out.writeStringField("meaning", exchange.meaning());
        out.writeStringField("sent", exchange.sent());
        out.writeStringField("heard", exchange.heard());
        out.writeStringField("ending", exchange.ending().keyword());
        out.writeStringField("detail", exchange.detail());
        out.writeNumberField("reply_ns", exchange.replyTime().toNanos());
        out.writeNumberField("line_ns", exchange.lineTime().toNanos());
    }

    private static Exchanged exchange(Message in) {
        return new Exchanged(
                in.text("line"),
                in.text("device"),
                in.whole("ts"),
                in.text("meaning"),
                in.text("sent"),
                in.text("heard"),
                in.keyword("ending", Exchanged.Ending.class),
                in.text("detail"),
                Duration.ofNanos(in.whole("reply_ns")),
                Duration.ofNanos(in.whole("line_ns")));
    }
}
