package dev.meterwire.config;

import dev.meterwire.device.Access;
import dev.meterwire.device.Blueprint;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.line.FailsafeRule;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads a device's {@code failsafe}, and the values that it or an interlock holds. */
final class FailsafeReader {
    private static final Duration LONGEST = Duration.ofDays(7);

    private FailsafeReader() {}

    static FailsafeRule read(Section failsafe, Blueprint blueprint) {
        failsafe.allow("after", "set", "on_shutdown", "watch");
        return new FailsafeRule(
                failsafe.require("after").duration(Duration.ofMillis(100), LONGEST),
                heldValues(failsafe.require("set"), blueprint),
                failsafe.find("on_shutdown").map(Node::flag).orElse(false),
                failsafe.find("watch")
                        .map(node -> node.keyword(FailsafeRule.Watch.class))
                        .orElse(FailsafeRule.Watch.BROKER));
    }

    static Map<String, Value> heldValues(Node set, Blueprint blueprint) {
        Map<String, Value> values = new LinkedHashMap<>();
        set.section()
                .entries()
                .forEach((name, value) ->
                        values.put(name, value.valueOf(Access.settable(blueprint.catalogue(), name, value))));
        if (values.isEmpty()) {
            throw set.error("give the values to set, like {gate: closed}");
        }
        try {
            // Planning writes nothing, and finds the values that cannot go together.
            blueprint.newDriver("").write(values);
        } catch (Rejection impossible) {
            throw set.error(Words.cause(impossible));
        }
        return Collections.unmodifiableMap(values);
    }
}
