package dev.meterwire.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** Reads what {@link RowWriter} wrote. */
final class RowReader {
    private final ByteBuffer bytes;

    private RowReader(ByteBuffer bytes) {
        this.bytes = bytes;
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
                ? Optional.of(new RowReader(ByteBuffer.wrap(body, 0, length)))
                : Optional.empty();
    }

    long whole() {
        long zigzag = 0;
        for (int shift = 0; ; shift += 7) {
            byte octet = bytes.get();
            zigzag |= (octet & 0x7FL) << shift;
            if (octet >= 0) {
                return (zigzag >>> 1) ^ -(zigzag & 1);
            }
        }
    }

    String text() {
        byte[] encoded = new byte[(int) whole()];
        bytes.get(encoded);
        return new String(encoded, UTF_8);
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
            case RowWriter.SUBSTITUTED -> new Value.Substituted(bytes.getDouble());
            case RowWriter.DOUBLE -> Value.of(bytes.getDouble());
            case RowWriter.DECIMAL -> Value.of(whole() / RowWriter.DECIMAL_SCALE);
            default -> throw new IllegalStateException("unknown kind of value " + tag);
        };
    }

    Map<String, Value> namedValues() {
        Map<String, Value> values = new LinkedHashMap<>();
        for (long left = whole(); left > 0; left--) {
            values.put(text(), value());
        }
        return values;
    }
}
