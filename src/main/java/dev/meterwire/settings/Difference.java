package dev.meterwire.settings;

import dev.meterwire.event.Description;
import dev.meterwire.event.Keyword;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A setting that a file has otherwise than the instrument.
 *
 * @param actual null if the instrument has no such setting
 */
public record Difference(String name, @Nullable Value actual, Value wanted, Kind kind) {
    public enum Kind implements Keyword {
        /** A restore writes it. */
        RESTORABLE,
        /** Such as the address: writing it could cut the agent off. */
        NEVER_RESTORED,
        /** The instrument gives a fault in its place, so a write could not be verified. */
        UNREADABLE,
        /** It belongs to another variant of the instrument. */
        ABSENT
    }

    /** In the file's order. */
    public static List<Difference> between(Description instrument, Map<String, Value> actual, Map<String, Value> file) {
        List<Difference> differences = new ArrayList<>();
        file.forEach((name, wanted) -> {
            Value held = actual.get(name);
            if (held == null) {
                differences.add(new Difference(name, null, wanted, Kind.ABSENT));
            } else if (!isSame(held, wanted)) {
                boolean settable =
                        instrument.point(name).filter(Point::settable).isPresent();
                Kind kind = held instanceof Value.Fault ? Kind.UNREADABLE : Kind.RESTORABLE;
                differences.add(new Difference(name, held, wanted, settable ? kind : Kind.NEVER_RESTORED));
            }
        });
        return differences;
    }

    /** Instruments keep 32-bit floats, so a number typed with more digits is the same once it is written. */
    private static boolean isSame(Value held, Value wanted) {
        return held.equals(wanted)
                || (wanted instanceof Value.Numeric number && held.equals(Value.ofFloat((float) number.value())));
    }
}
