package dev.meterwire.cli;

import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.json.CommandJson;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The {@code name=value} words of a command line. */
final class Assignments {
    private Assignments() {}

    /**
     * The values stay text: their points give them their types.
     *
     * @throws Rejection if a word is not of that form, or a name stands twice
     */
    static Map<String, Value> parse(List<String> words) {
        Map<String, Value> values = new LinkedHashMap<>();
        for (String word : words) {
            int equals = word.indexOf('=');
            String name = CommandJson.name(word.substring(0, Math.max(0, equals)));
            if (name.isEmpty()) {
                throw new Rejection(
                        Reason.MALFORMED, "expected name=value, with no space around '=', not " + Typed.quote(word));
            }
            if (values.put(name, Value.of(word.substring(equals + 1))) != null) {
                throw new Rejection(Reason.MALFORMED, Typed.quote(name) + " is given twice");
            }
        }
        return values;
    }
}
