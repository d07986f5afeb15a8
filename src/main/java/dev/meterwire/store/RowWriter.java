package dev.meterwire.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.Value;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** Builds a row's body: numbers of variable length, text, values, and a checksum at the end. */
final class RowWriter {
    static final int FALSE = 0;
    static final int TRUE = 1;
    static final int TEXT = 2;
    static final int FAULT = 3;
    static final int SUBSTITUTED = 4;
    static final int DOUBLE = 5;
    /** A number with at most four decimals, as a whole count of ten-thousandths: most readings, in half the room. */
    static final int DECIMAL = 6;

    static final double DECIMAL_SCALE = 10_000;

    private byte[] bytes = new byte[160];
    private int length;

    RowWriter whole(long number) {
        long zigzag = (number << 1) ^ (number >> 63);
        while ((zigzag & ~0x7FL) != 0) {
            put((int) zigzag | 0x80);
            zigzag >>>= 7;
        }
        put((int) zigzag);
        return this;
    }

    RowWriter text(String text) {
        byte[] encoded = text.getBytes(UTF_8);
        whole(encoded.length);
        for (byte each : encoded) {
            put(each);
        }
        return this;
    }

    RowWriter optionalText(@Nullable String text) {
        return text == null ? whole(0) : whole(1).text(text);
    }

    RowWriter value(Value value) {
        if (value instanceof Value.Numeric numeric) {
            long scaled = Math.round(numeric.value() * DECIMAL_SCALE);
            return scaled / DECIMAL_SCALE == numeric.value()
                    ? whole(DECIMAL).whole(scaled)
                    : whole(DOUBLE).exact(numeric.value());
        } else if (value instanceof Value.Flag flag) {
            return whole(flag.value() ? TRUE : FALSE);
        } else if (value instanceof Value.Text text) {
            return whole(TEXT).text(text.value());
        } else if (value instanceof Value.Substituted constant) {
            return whole(SUBSTITUTED).exact(constant.value());
        }
        return whole(FAULT).text(value.quality().name());
    }

    RowWriter namedValues(Map<String, Value> values) {
        whole(values.size());
        values.forEach((name, value) -> text(name).value(value));
        return this;
    }

    /** SQLite does not notice a flipped bit inside a row, and that must not become a published number. */
    byte[] finish() {
        CRC32 checksum = new CRC32();
        checksum.update(bytes, 0, length);
        return ByteBuffer.allocate(length + Integer.BYTES)
                .put(bytes, 0, length)
                .putInt((int) checksum.getValue())
                .array();
    }

    private RowWriter exact(double number) {
        long bits = Double.doubleToLongBits(number);
        for (int shift = Long.SIZE - Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
            put((int) (bits >>> shift));
        }
        return this;
    }

    private void put(int octet) {
        if (length == bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * length);
        }
        bytes[length++] = (byte) octet;
    }
}
