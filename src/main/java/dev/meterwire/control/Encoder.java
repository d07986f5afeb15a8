package dev.meterwire.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the fields of one message, which {@link Decoder} reads in the same order. */
final class Encoder {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    byte[] bytes() {
        return bytes.toByteArray();
    }

    Encoder whole(long number) {
        bytes.writeBytes(ByteBuffer.allocate(Long.BYTES).putLong(number).array());
        return this;
    }

    Encoder number(double number) {
        return whole(Double.doubleToLongBits(number));
    }

    Encoder flag(boolean flag) {
        bytes.write(flag ? 1 : 0);
        return this;
    }

    Encoder choice(Enum<?> constant) {
        return text(constant.name());
    }

    Encoder text(String text) {
        byte[] encoded = text.getBytes(UTF_8);
        bytes.writeBytes(
                ByteBuffer.allocate(Integer.BYTES).putInt(encoded.length).array());
        bytes.writeBytes(encoded);
        return this;
    }

    <T> Encoder maybe(@Nullable T item, Consumer<T> write) {
        return list(Stream.ofNullable(item).toList(), write);
    }

    <T> Encoder list(Collection<T> items, Consumer<T> write) {
        for (T item : items) {
            flag(true);
            write.accept(item);
        }
        return flag(false);
    }

    Encoder values(Map<String, Value> values) {
        return list(values.entrySet(), entry -> text(entry.getKey()).value(entry.getValue()));
    }

    private void value(Value value) {
        choice(value.quality());
        if (value instanceof Value.Text text) {
            choice(Point.Type.STRING).text(text.value());
        } else if (value instanceof Value.Flag flag) {
            choice(Point.Type.BOOLEAN).flag(flag.value());
        } else {
            value.number().ifPresent(number -> choice(Point.Type.NUMBER).number(number));
        }
    }
}
