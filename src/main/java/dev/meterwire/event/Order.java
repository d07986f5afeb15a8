package dev.meterwire.event;

import java.util.LinkedHashMap;
import java.util.Map;

/** What a command asks for. Its values are as they were sent: the device's points give them their types. */
public sealed interface Order {
    record Write(Map<String, Value> values) implements Order {
        public Write {
            values = OrderedMaps.copyOf(values);
        }
    }

    record Run(String action, Map<String, Value> arguments) implements Order {
        public Run {
            arguments = OrderedMaps.copyOf(arguments);
        }
    }

    /** A message that could not be understood. It gets its result like any other. */
    record Unreadable(Reason reason, String message) implements Order {}

    /** Its first few values, with long texts cut: enough to show what was asked. */
    default Order abridged() {
        if (this instanceof Write write) {
            return new Write(abridged(write.values()));
        }
        return this instanceof Run run ? new Run(cut(run.action()), abridged(run.arguments())) : this;
    }

    private static Map<String, Value> abridged(Map<String, Value> values) {
        Map<String, Value> few = new LinkedHashMap<>();
        values.entrySet().stream()
                .limit(16)
                .forEach(entry -> few.put(
                        cut(entry.getKey()),
                        entry.getValue() instanceof Value.Text text ? Value.of(cut(text.value())) : entry.getValue()));
        return few;
    }

    private static String cut(String text) {
        return text.substring(0, Math.min(text.length(), 100));
    }

    /** One line for a person, safe to log. */
    default String summary() {
        if (this instanceof Write write) {
            return "set" + summary(write.values());
        }
        return this instanceof Run run ? "run " + word(run.action()) + summary(run.arguments()) : "(unreadable)";
    }

    private static String summary(Map<String, Value> values) {
        StringBuilder text = new StringBuilder();
        values.forEach(
                (name, value) -> text.append(' ').append(word(name)).append('=').append(word(value.display())));
        return text.toString();
    }

    private static String word(String text) {
        String quoted = Typed.quote(text);
        return quoted.length() == text.length() + 2 && !text.isEmpty() && !text.contains(" ")
                ? quoted.substring(1, quoted.length() - 1)
                : quoted;
    }
}
