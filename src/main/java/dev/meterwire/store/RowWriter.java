package dev.meterwire.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.Value;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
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
    /** A whole count of ten-thousandths. Only format 1 wrote it. */
    static final int TEN_THOUSANDTHS = 6;
    /** This tag plus n stands for a number with n decimals, as a whole count of the last: most, in half the room. */
    static final int DECIMAL = 7;

    private static final double[] POWERS_OF_TEN = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};

    /** Up to here a count is exact as a double, and no longer than one. */
    private static final double LARGEST_COUNT = 1e15;

    private byte[] bytes = new byte[160];
    private int length;

    static double decimal(long count, int decimals) {
        return count / POWERS_OF_TEN[decimals];
    }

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

    RowWriter texts(List<String> texts) {
        whole(texts.size());
        texts.forEach(this::text);
        return this;
    }

    /** Exactly, and as a value is written. */
    RowWriter number(double number) {
        for (int decimals = 0; decimals < POWERS_OF_TEN.length; decimals++) {
            double scaled = number * POWERS_OF_TEN[decimals];
            long count = (long) (scaled < 0 ? scaled - 0.5 : scaled + 0.5);
            if (Math.abs(scaled) < LARGEST_COUNT && decimal(count, decimals) == number) {
                return whole((long) DECIMAL + decimals).whole(count);
            }
        }
        return whole(DOUBLE).exact(number);
    }

    RowWriter value(Value value) {
        if (value instanceof Value.Numeric numeric) {
            return number(numeric.value());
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
        return ByteBuffer.wrap(Arrays.copyOf(bytes, length + Integer.BYTES))
                .putInt(length, (int) checksum.getValue())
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
