package dev.meterwire.device.modbus;

import dev.meterwire.device.ByteOrder;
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
 *
 * @param signMagnitude whether the top bit is the sign and the others the magnitude, in place of two's complement
 */
record BitField(DataType type, ByteOrder order, int lowestBit, int width, boolean signMagnitude) {
    /** Whether the registers hold other things too. */
    boolean isPartial() {
        return width < type.bits();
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

    /** Empty for NaN, infinity, and BCD with a digit above 9. */
    Optional<BigDecimal> number(long code) {
        return switch (type.kind) {
            case SIGNED -> Optional.of(BigDecimal.valueOf(signed(code)));
            case FLOAT -> floating(code);
            case BCD ->
                Optional.of(Long.toHexString(code))
                        .filter(digits -> digits.chars().allMatch(Character::isDigit))
                        .map(BigDecimal::new);
            default -> Optional.of(unsigned(code));
        };
    }

    /** The code of the nearest number that the bits can hold; empty if it is beyond their range. */
    OptionalLong nearestCode(BigDecimal number) {
        BigDecimal nearest = type.isFloat() ? number : number.setScale(0, RoundingMode.HALF_EVEN);
        if (nearest.compareTo(lowest()) < 0 || nearest.compareTo(highest()) > 0) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(
                switch (type) {
                    case FLOAT32 -> Integer.toUnsignedLong(Float.floatToIntBits(nearest.floatValue()));
                    case FLOAT64 -> Double.doubleToLongBits(nearest.doubleValue());
                    case BCD16, BCD32 -> Long.parseLong(nearest.toPlainString(), 16);
                    default ->
                        signMagnitude && nearest.signum() < 0
                                ? signBit() | -nearest.longValue()
                                : nearest.longValue() & mask();
                });
    }

    BigDecimal lowest() {
        return switch (type.kind) {
            case FLOAT -> highest().negate();
            case SIGNED -> highest().negate().subtract(signMagnitude ? BigDecimal.ZERO : BigDecimal.ONE);
            default -> BigDecimal.ZERO;
        };
    }

    BigDecimal highest() {
        return switch (type.kind) {
            case FLOAT -> BigDecimal.valueOf(type == DataType.FLOAT32 ? Float.MAX_VALUE : Double.MAX_VALUE);
            case SIGNED -> unsigned(mask() >>> 1);
            case BCD -> BigDecimal.TEN.pow(width / 4).subtract(BigDecimal.ONE);
            default -> unsigned(mask());
        };
    }

    long mask() {
        return -1L >>> (Long.SIZE - width);
    }

    private long signBit() {
        return 1L << (width - 1);
    }

    private long signed(long code) {
        if (signMagnitude) {
            return (code & signBit()) == 0 ? code : -(code & ~signBit());
        }
        int spare = Long.SIZE - width;
        return (code << spare) >> spare;
    }

    private Optional<BigDecimal> floating(long code) {
        Value value = type == DataType.FLOAT32
                ? Value.ofFloat(Float.intBitsToFloat((int) code))
                : Value.of(Double.longBitsToDouble(code));
        return value instanceof Value.Numeric number
                ? Optional.of(BigDecimal.valueOf(number.value()))
                : Optional.empty();
    }

    private static BigDecimal unsigned(long code) {
        return code >= 0 ? BigDecimal.valueOf(code) : new BigDecimal(Long.toUnsignedString(code));
    }

    private long join(byte[] registers) {
        long all = 0;
        for (byte next : order.arrange(registers)) {
            all = (all << 8) | (next & 0xFF);
        }
        return all;
    }
}
