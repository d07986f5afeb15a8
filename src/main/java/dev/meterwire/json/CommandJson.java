package dev.meterwire.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Words;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads commands. Nothing here throws: what cannot be understood becomes an {@link Order.Unreadable}. */
public final class CommandJson {
    /** Room to set every setting of an analyzer at once, several times over. */
    public static final int MAX_BYTES = 16 * 1024;

    private static final int LONGEST_ID = 128;
    private static final List<String> KEYS = List.of("id", "set", "action", "args", "expires");

    private @Nullable String id;
    private @Nullable Long expires;
    private @Nullable Map<String, Value> set;
    private @Nullable String action;
    private @Nullable Map<String, Value> arguments;
    /** The first thing that was wrong. Reading goes on past it, so that the result can carry an id that comes later. */
    private @Nullable String problem;

    private CommandJson() {}

    /** A payload like {@code {"id":"c1","set":{"setpoint":42.5}}}. */
    public static Command command(String device, byte[] payload, Origin origin) {
        CommandJson fields = new CommandJson();
        Order order = payload.length > MAX_BYTES ? tooLarge() : fields.read(text(payload));
        return Command.of(device, order, origin).withId(fields.id).expiring(fields.expires);
    }

    /** A bare value for one point, as a slider or a person sends it. Quotes around it do no harm. */
    public static Command bare(String device, String point, byte[] payload, Origin origin) {
        if (payload.length > MAX_BYTES) {
            return Command.of(device, tooLarge(), origin);
        }
        String text = text(payload);
        boolean quoted = text.length() >= 2
                && (text.charAt(0) == '"' || text.charAt(0) == '\'')
                && text.endsWith(text.substring(0, 1));
        Value value = Value.of(quoted ? text.substring(1, text.length() - 1) : text);
        return Command.of(device, new Order.Write(Map.of(name(point), value)), origin);
    }

    /**
     * Reads the object of plain values at which the parser stands.
     *
     * @throws Rejection if it is not one; the parser is then past it all the same
     */
    public static Map<String, Value> values(JsonParser in, String what) throws IOException {
        if (in.currentToken() != JsonToken.START_OBJECT) {
            in.skipChildren();
            throw new Rejection(Reason.MALFORMED, what + " must be an object of names and values");
        }
        Map<String, Value> values = new LinkedHashMap<>();
        String wrong = null;
        for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
            JsonToken token = in.nextToken();
            in.skipChildren();
            if (!token.isScalarValue() || token == JsonToken.VALUE_NULL) {
                wrong = Typed.quote(key) + " must be a number, a word, true or false";
            } else if (values.put(name(key), scalar(in, token)) != null) {
                wrong = Typed.quote(key) + " is given twice";
            }
        }
        if (wrong != null) {
            throw new Rejection(Reason.MALFORMED, wrong);
        }
        return values;
    }

    /** What a failure to parse means for a command. */
    public static Order.Unreadable unreadable(IOException failure) {
        if (failure instanceof StreamConstraintsException) {
            return new Order.Unreadable(
                    Reason.TOO_LARGE,
                    "the JSON is nested deeper than " + Json.MAX_DEPTH + ", or has an endless number");
        }
        String where = failure instanceof JsonProcessingException json && json.getLocation() != null
                ? " near character " + (json.getLocation().getCharOffset() + 1)
                : "";
        boolean twice = Words.cause(failure).startsWith("Duplicate");
        return new Order.Unreadable(
                Reason.MALFORMED, (twice ? "a key is given twice" : "this is not valid JSON") + where);
    }

    public static Order.Unreadable tooLarge() {
        return new Order.Unreadable(Reason.TOO_LARGE, "a command may have at most " + MAX_BYTES + " bytes");
    }

    private Order read(String text) {
        try (JsonParser in = Json.parser(text)) {
            if (in.nextToken() != JsonToken.START_OBJECT) {
                return malformed("expected an object like {\"set\":{\"setpoint\":42.5}}");
            }
            for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
                in.nextToken();
                try {
                    field(name(key), in);
                } catch (Rejection wrong) {
                    problem = problem == null ? Words.cause(wrong) : problem;
                    in.skipChildren();
                }
            }
            return in.nextToken() != null ? malformed("there is more after the JSON object") : order();
        } catch (IOException e) {
            return unreadable(e);
        }
    }

    private void field(String key, JsonParser in) throws IOException {
        JsonToken token = in.currentToken();
        if (token == JsonToken.VALUE_NULL && KEYS.contains(key)) {
            return;
        }
        switch (key) {
            case "id" -> {
                require(
                        token.isScalarValue() && in.getTextLength() <= LONGEST_ID,
                        "id must be text of at most " + LONGEST_ID + " characters");
                id = in.getText();
            }
            case "set" -> set = values(in, "set");
            case "args" -> arguments = values(in, "args");
            case "action" -> {
                require(token == JsonToken.VALUE_STRING, "action must be a name");
                action = name(in.getText());
            }
            case "expires" -> {
                require(token.isNumeric(), "expires must be a time in epoch milliseconds");
                expires = (long) in.getDoubleValue();
            }
            default ->
                throw new Rejection(Reason.MALFORMED, "unknown key " + Typed.quote(key) + Words.suggestion(key, KEYS));
        }
    }

    private Order order() {
        if (problem != null) {
            return malformed(problem);
        }
        if (set != null && action == null && arguments == null) {
            return new Order.Write(set);
        }
        return action != null && set == null
                ? new Order.Run(action, arguments == null ? Map.of() : arguments)
                : malformed("give either set, or action with its args");
    }

    private static Value scalar(JsonParser in, JsonToken token) throws IOException {
        if (token.isBoolean()) {
            return Value.of(in.getBooleanValue());
        }
        // A number too large for a double stays text, for its point to refuse by name.
        return token.isNumeric() && Double.isFinite(in.getDoubleValue())
                ? Value.of(in.getDoubleValue())
                : Value.of(in.getText());
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new Rejection(Reason.MALFORMED, otherwise);
        }
    }

    private static Order malformed(String message) {
        return new Order.Unreadable(Reason.MALFORMED, message);
    }

    /** A point's, action's or key's name as it is meant, whichever way a command came. */
    public static String name(String typed) {
        return Typed.clean(typed).toLowerCase(Locale.ROOT);
    }

    private static String text(byte[] payload) {
        return Typed.clean(new String(payload, UTF_8));
    }
}
