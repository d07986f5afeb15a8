package dev.meterwire.device.modbus;

import dev.meterwire.device.WordOrder;
import dev.meterwire.event.Value;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The bits that hold one point, within its registers. A <em>code</em> is those bits as they stand, moved down to bit 0;
 * a <em>number</em> is what they mean before any scale.
 */
record BitField(DataType storage, WordOrder order, int lowestBit, int width) {
    static BitField whole(DataType storage, WordOrder order) {
        return new BitField(storage, order, 0, storage.bits());
    }

    /** Whether the registers hold other things too. */
    boolean isPartial() {
        return width < storage.bits();
    }

    long code(byte[] registers) {
        return (join(registers) >>> lowestBit) & mask();
    }

    /** The registers with this code in them, and their other bits as they were. */
    byte[] put(long code, byte[] registers) {
        long all = (join(registers) & ~(mask() << lowestBit)) | ((code & mask()) << lowestBit);
        byte[] bytes = ByteBuffer.allocate(Long.BYTES).putLong(all).array();
        return order.arrange(Arrays.copyOfRange(bytes, Long.BYTES - registers.length, Long.BYTES));
    }

    /** Empty for NaN and infinity. */
    Optional<BigDecimal> number(long code) {
        if (!storage.isFloat()) {
            int spare = Long.SIZE - width;
            return Optional.of(
                    storage.isUnsigned()
                            ? new BigDecimal(Long.toUnsignedString(code))
                            : BigDecimal.valueOf((code << spare) >> spare));
        }
        Value value = storage == DataType.FLOAT32
                ? Value.ofFloat(Float.intBitsToFloat((int) code))
                : Value.of(Double.longBitsToDouble(code));
        return value instanceof Value.Numeric number
                ? Optional.of(BigDecimal.valueOf(number.value()))
                : Optional.empty();
    }

    /** The code of the nearest number that the bits can hold; empty if it is beyond their range. */
    OptionalLong nearestCode(BigDecimal number) {
        BigDecimal nearest = storage.isFloat() ? number : number.setScale(0, RoundingMode.HALF_EVEN);
        if (nearest.compareTo(lowest()) < 0 || nearest.compareTo(highest()) > 0) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(
                switch (storage) {
                    case FLOAT32 -> Integer.toUnsignedLong(Float.floatToIntBits(nearest.floatValue()));
                    case FLOAT64 -> Double.doubleToLongBits(nearest.doubleValue());
                    default -> nearest.longValue() & mask();
                });
    }

    BigDecimal lowest() {
        if (storage.isUnsigned()) {
            return BigDecimal.ZERO;
        }
        return storage.isFloat()
                ? highest().negate()
                : highest().add(BigDecimal.ONE).negate();
    }

    BigDecimal highest() {
        if (storage.isFloat()) {
            return BigDecimal.valueOf(storage == DataType.FLOAT32 ? Float.MAX_VALUE : Double.MAX_VALUE);
        }
        return new BigDecimal(Long.toUnsignedString(storage.isUnsigned() ? mask() : mask() >>> 1));
    }

    long mask() {
        return -1L >>> (Long.SIZE - width);
    }

    private long join(byte[] registers) {
        long all = 0;
        for (byte next : order.arrange(registers)) {
            all = (all << 8) | (next & 0xFF);
        }
        return all;
    }
}
