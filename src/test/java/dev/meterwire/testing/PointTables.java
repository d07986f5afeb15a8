package dev.meterwire.testing;

import dev.meterwire.event.Action;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Keeps the manual's tables equal to the declarations. A page holds each table between {@code <!-- points -->} or
 * {@code <!-- actions -->} and {@code <!-- end -->}. Run with {@code -Ddocs.update} to rewrite them.
 */
public final class PointTables {
    private PointTables() {}

    public static void check(Path page, Description catalogue) throws IOException {
        String text = Files.readString(page);
        String expected = Generated.withTable(text, "points", points(catalogue.points()));
        if (!catalogue.actions().isEmpty()) {
            expected = Generated.withTable(expected, "actions", actions(catalogue.actions()));
        }
        Generated.assertCurrent(page, expected);
    }

    /** Points that differ only in a number, like relay1 and relay2, share a row. */
    private static String points(List<Point> points) {
        Map<String, List<Point>> families = new LinkedHashMap<>();
        for (Point point : points) {
            String key =
                    withN(point.name()) + point.role() + values(point) + point.settable() + withN(point.description());
            families.computeIfAbsent(key, any -> new ArrayList<>()).add(point);
        }
        StringBuilder table =
                new StringBuilder("| Point | In | Values | Settable | Meaning |\n|---|---|---|---|---|\n");
        for (List<Point> family : families.values()) {
            Point first = family.get(0);
            boolean many = family.size() > 1;
            String range = many ? " (" + number(first) + "–" + number(family.get(family.size() - 1)) + ")" : "";
            table.append("| `%s`%s | %s | %s | %s | %s |\n"
                    .formatted(
                            many ? withN(first.name()) : first.name(),
                            range,
                            first.role().keyword(),
                            values(first),
                            first.settable() ? "yes" : "",
                            many ? generalise(first.description(), family.get(1).description()) : first.description()));
        }
        return table.toString();
    }

    private static String actions(List<Action> actions) {
        StringBuilder table = new StringBuilder("| Action | Arguments | Needs | Meaning |\n|---|---|---|---|\n");
        for (Action action : actions) {
            String arguments = action.arguments().stream()
                    .map(argument -> "`%s`%s: %s"
                            .formatted(
                                    argument.name(),
                                    action.required().contains(argument.name()) ? "" : " (optional)",
                                    values(argument)))
                    .collect(Collectors.joining("; "));
            String needs = switch (action.effect()) {
                case READS -> "nothing";
                case WRITES -> "`writable`";
                case COMMISSIONS -> "the command line";
            };
            table.append("| `%s` | %s | %s | %s |\n".formatted(action.name(), arguments, needs, action.description()));
        }
        return table.toString();
    }

    private static String values(Point point) {
        return switch (point.type()) {
            case ENUM ->
                point.choices().stream().map(choice -> "`" + choice + "`").collect(Collectors.joining(", "));
            case BOOLEAN -> "true, false";
            case STRING -> "text";
            case NUMBER, INTEGER -> {
                String range = point.rangeInWords().isEmpty() ? point.unit() : point.rangeInWords();
                yield range.isEmpty()
                        ? point.type().keyword()
                        : range + (point.type() == Point.Type.INTEGER ? ", whole" : "");
            }
        };
    }

    private static String generalise(String description, String sibling) {
        return description.equals(sibling) ? description : withN(description);
    }

    private static String withN(String text) {
        return text.replaceFirst("\\d+", "N");
    }

    private static String number(Point point) {
        return point.name().replaceFirst("\\D*(\\d+).*", "$1");
    }
}
