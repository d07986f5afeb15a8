package dev.meterwire.control;

import dev.meterwire.event.Action;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import java.util.Set;

/** A device's description as it crosses the socket. */
final class DescriptionCodec {
    private DescriptionCodec() {}

    static void write(Encoder out, Description description) {
        out.values(description.identity());
        out.list(description.points(), point -> write(out, point));
        out.list(description.actions(), action -> write(out, action));
    }

    static Description read(Decoder in) {
        return new Description(in.values(), in.list(() -> point(in)), in.list(() -> action(in)));
    }

    private static void write(Encoder out, Point point) {
        out.text(point.name()).choice(point.type()).choice(point.role()).text(point.unit());
        out.number(point.min()).number(point.max()).list(point.choices(), out::text);
        out.flag(point.settable()).maybe(point.stopChoice(), out::text).text(point.description());
    }

    private static Point point(Decoder in) {
        return new Point(
                in.text(),
                in.choice(Point.Type.class),
                in.choice(Point.Role.class),
                in.text(),
                in.number(),
                in.number(),
                in.list(in::text),
                in.flag(),
                in.maybe(in::text),
                in.text());
    }

    private static void write(Encoder out, Action action) {
        out.text(action.name()).choice(action.effect()).list(action.arguments(), argument -> write(out, argument));
        out.list(action.required(), out::text).flag(action.risky()).text(action.description());
    }

    private static Action action(Decoder in) {
        return new Action(
                in.text(),
                in.choice(Action.Effect.class),
                in.list(() -> point(in)),
                Set.copyOf(in.list(in::text)),
                in.flag(),
                in.text());
    }
}
