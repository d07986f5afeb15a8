package dev.meterwire.cli;

import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import java.io.PrintWriter;
import java.util.Map;

/** Values with their units, one a row. */
final class ValueTable {
    private ValueTable() {}

    static void print(PrintWriter out, Description description, Map<String, Value> values) {
        Table table = new Table("POINT", "VALUE", "UNIT");
        values.forEach((name, value) -> table.row(
                name, shown(value), description.point(name).map(Point::unit).orElse("")));
        table.print(out, "");
    }

    /** A constant that stands in for a sensor must not pass for a measurement. */
    static String shown(Value value) {
        return value instanceof Value.Substituted ? value.display() + " (substituted)" : value.display();
    }
}
