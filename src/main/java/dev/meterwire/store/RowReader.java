package dev.meterwire.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** Reads what {@link RowWriter} wrote. */
final class RowReader {
    private final byte[] bytes;
    private final int length;
    private int at;

    private RowReader(byte[] bytes, int length, int at) {
        this.bytes = bytes;
        this.length = length;
        this.at = at;
    }

    /** Empty if the checksum is wrong. */
    static Optional<RowReader> of(byte @Nullable [] body) {
        if (body == null || body.length <= Integer.BYTES) {
            return Optional.empty();
        }
        int length = body.length - Integer.BYTES;
        CRC32 checksum = new CRC32();
        checksum.update(body, 0, length);
        return ByteBuffer.wrap(body).getInt(length) == (int) checksum.getValue()
                ? Optional.of(new RowReader(body, length, 0))
                : Optional.empty();
    }

    /** A reader that goes on from here, and leaves this one where it is. */
    RowReader copy() {
        return new RowReader(bytes, length, at);
    }

    boolean hasMore() {
        return at < length;
    }

    double number() {
        return number((int) whole());
    }

    long whole() {
        long zigzag = 0;
        for (int shift = 0; ; shift += 7) {
            byte octet = bytes[at++];
            zigzag |= (octet & 0x7FL) << shift;
            if (octet >= 0) {
                return (zigzag >>> 1) ^ -(zigzag & 1);
            }
        }
    }

    String text() {
        int size = (int) whole();
        at += size;
        return new String(bytes, at - size, size, UTF_8);
    }

    List<String> texts() {
        return Stream.generate(this::text).limit(whole()).toList();
    }

    @Nullable
    String optionalText() {
        return whole() == 0 ? null : text();
    }

    Value value() {
        int tag = (int) whole();
        return switch (tag) {
            case RowWriter.FALSE, RowWriter.TRUE -> Value.of(tag == RowWriter.TRUE);
            case RowWriter.TEXT -> Value.of(text());
            case RowWriter.FAULT -> Value.fault(Quality.valueOf(text()));
            case RowWriter.SUBSTITUTED -> new Value.Substituted(exact());
            default -> Value.of(number(tag));
        };
    }

    Map<String, Value> namedValues() {
        Map<String, Value> values = new LinkedHashMap<>();
        for (long left = whole(); left > 0; left--) {
            values.put(text(), value());
        }
        return values;
    }

    private double number(int tag) {
        return switch (tag) {
            case RowWriter.DOUBLE -> exact();
            case RowWriter.TEN_THOUSANDTHS -> RowWriter.decimal(whole(), 4);
            default -> RowWriter.decimal(whole(), tag - RowWriter.DECIMAL);
        };
    }

    private double exact() {
        long bits = 0;
        for (int left = Long.BYTES; left > 0; left--) {
            bits = (bits << Byte.SIZE) | (bytes[at++] & 0xFF);
        }
        return Double.longBitsToDouble(bits);
    }
}
