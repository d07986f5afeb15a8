package dev.meterwire.config;

import dev.meterwire.device.Access;
import dev.meterwire.device.Blueprint;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.line.FailsafeRule;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads a device's {@code failsafe}, and the values that it or an interlock holds. */
final class FailsafeReader {
    private static final Key<Duration> AFTER = Key.of(
                    "after", ValueType.duration("100ms", "7d"), "For how long, in all, supervision must be missing.")
            .required();
    private static final Key<Node> SET = Key.of(
                    "set",
                    ValueType.mapOf(ValueType.text()).readBy(node -> node),
                    "The values to write and hold, such as `{gate: closed}`.")
            .required();
    private static final Key<FailsafeRule.Watch> WATCH = Key.of(
                    "watch",
                    ValueType.keyword(FailsafeRule.Watch.class),
                    "What counts as supervision: a broker that may command, or a control program's [heartbeats](commands.md#failsafe).")
            .orElse("broker");
    private static final Key<Boolean> ON_SHUTDOWN = Key.of(
                    "on_shutdown",
                    ValueType.flag(),
                    "Whether the values are also written when the agent is stopped cleanly.")
            .orElse("false");

    static final ValueType<Section> SECTION = ValueType.section(AFTER, SET, WATCH, ON_SHUTDOWN);

    private FailsafeReader() {}

    static FailsafeRule read(Section failsafe, Blueprint blueprint) {
        SECTION.read(failsafe.asNode());
        return new FailsafeRule(
                AFTER.get(failsafe),
                heldValues(SET.get(failsafe), blueprint),
                ON_SHUTDOWN.get(failsafe),
                WATCH.get(failsafe));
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
