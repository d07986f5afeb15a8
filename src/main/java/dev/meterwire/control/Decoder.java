package dev.meterwire.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads what an {@link Encoder} wrote. */
final class Decoder {
    private final ByteBuffer bytes;

    Decoder(byte[] message) {
        bytes = ByteBuffer.wrap(message);
    }

    /** The other methods are for the reader, so that whatever is wrong with a message ends here. */
    <T> T as(Function<Decoder, T> reader) throws IOException {
        try {
            return reader.apply(this);
        } catch (BufferUnderflowException | IllegalArgumentException | DateTimeException e) {
            throw new IOException("a message on the control socket cannot be read", e);
        }
    }

    long whole() {
        return bytes.getLong();
    }

    double number() {
        return bytes.getDouble();
    }

    boolean flag() {
        return bytes.get() != 0;
    }

    <E extends Enum<E>> E choice(Class<E> type) {
        return Enum.valueOf(type, text());
    }

    String text() {
        int length = bytes.getInt();
        if (length < 0 || length > bytes.remaining()) {
            throw new BufferUnderflowException();
        }
        byte[] encoded = new byte[length];
        bytes.get(encoded);
        return new String(encoded, UTF_8);
    }

    <T> @Nullable T maybe(Supplier<T> read) {
        return list(read).stream().findFirst().orElse(null);
    }

    <T> List<T> list(Supplier<T> read) {
        List<T> items = new ArrayList<>();
        while (flag()) {
            items.add(read.get());
        }
        return items;
    }

    Map<String, Value> values() {
        Map<String, Value> values = new LinkedHashMap<>();
        while (flag()) {
            values.put(text(), value());
        }
        return values;
    }

    private Value value() {
        Quality quality = choice(Quality.class);
        if (quality != Quality.GOOD && quality != Quality.SUBSTITUTED) {
            return Value.fault(quality);
        }
        return switch (choice(Point.Type.class)) {
            case STRING, ENUM -> Value.of(text());
            case BOOLEAN -> Value.of(flag());
            case NUMBER, INTEGER -> quality == Quality.GOOD ? Value.of(number()) : new Value.Substituted(number());
        };
    }
}
