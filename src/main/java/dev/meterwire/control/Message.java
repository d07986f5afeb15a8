package dev.meterwire.control;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.time.DateTimeException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** A JSON object that was received. Asking for a field that it lacks, or as the wrong type, fails {@link #read}. */
final class Message {
    private final JsonObject fields;

    private Message(JsonObject fields) {
        this.fields = fields;
    }

    /** @throws IOException if the bytes are not what the reader expects */
    static <T> T read(byte[] json, Function<Message, T> reader) throws IOException {
        try {
            return reader.apply(new Message(cast(Buffer.buffer(json).toJsonValue(), JsonObject.class)));
        } catch (DecodeException | IllegalArgumentException | DateTimeException e) {
            throw new IOException("a message cannot be read", e);
        }
    }

    Set<String> names() {
        return fields.fieldNames();
    }

    boolean has(String name) {
        return fields.getValue(name) != null;
    }

    String text(String name) {
        return field(name, String.class);
    }

    long whole(String name) {
        return field(name, Number.class).longValue();
    }

    double number(String name, double otherwise) {
        return has(name) ? field(name, Number.class).doubleValue() : otherwise;
    }

    boolean flag(String name) {
        return field(name, Boolean.class);
    }

    <E extends Enum<E>> E keyword(String name, Class<E> type) {
        return Enum.valueOf(type, text(name).toUpperCase(Locale.ROOT));
    }

    /** Empty if the field is absent. */
    List<String> texts(String name) {
        Stream<Object> items = has(name) ? field(name, JsonArray.class).stream() : Stream.empty();
        return items.map(item -> cast(item, String.class)).toList();
    }

    /** Empty if the field is absent. */
    Message object(String name) {
        return new Message(has(name) ? field(name, JsonObject.class) : new JsonObject());
    }

    /** An object of values by name, each with its entry under {@code quality}, if it has one. */
    Map<String, Value> values(String name) {
        Message values = object(name);
        Message qualities = object("quality");
        Map<String, Value> read = new LinkedHashMap<>();
        for (String point : values.names()) {
            read.put(
                    point,
                    values.value(point, qualities.has(point) ? qualities.keyword(point, Quality.class) : Quality.GOOD));
        }
        return read;
    }

    private Value value(String name, Quality quality) {
        Object value = fields.getValue(name);
        if (value instanceof Number number) {
            return quality == Quality.SUBSTITUTED
                    ? new Value.Substituted(number.doubleValue())
                    : Value.of(number.doubleValue());
        } else if (value instanceof Boolean flag) {
            return Value.of(flag);
        }
        return value == null ? Value.fault(quality == Quality.GOOD ? Quality.INVALID : quality) : Value.of(text(name));
    }

    private <T> T field(String name, Class<T> type) {
        return cast(fields.getValue(name), type);
    }

    private static <T> T cast(Object value, Class<T> type) {
        if (!type.isInstance(value)) {
            throw new IllegalArgumentException("expected " + type.getSimpleName());
        }
        return type.cast(value);
    }
}
