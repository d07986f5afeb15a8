package dev.meterwire.device.modbus;

import dev.meterwire.device.ByteOrder;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** Turns a point's registers into its value, and back. A coil is handled as a register that holds 0 or 1. */
sealed interface PointCodec {
    int registers();

    /** Whether its registers hold other things too. */
    boolean isPartial();

    /** @param exponent the power of ten that another register gives; 0 if none does */
    Value decode(byte[] registers, int exponent);

    /**
     * The registers with the value in them; empty if they cannot hold it.
     *
     * @param before what they hold now, of which the bits that belong to other points are kept
     */
    Optional<byte[]> encode(Value value, int exponent, byte[] before);

    /**
     * A number, a choice or a single bit.
     *
     * @param sentinels the codes that stand for a fault
     */
    record Coded(BitField field, ValueMapping mapping, Map<Long, Quality> sentinels) implements PointCodec {
        @Override
        public int registers() {
            return field.type().registers;
        }

        @Override
        public boolean isPartial() {
            return field.isPartial();
        }

        @Override
        public Value decode(byte[] registers, int exponent) {
            long code = field.code(registers);
            Quality fault = sentinels.get(code);
            return fault != null
                    ? Value.fault(fault)
                    : mapping.timesTenTo(exponent).decode(code);
        }

        @Override
        public Optional<byte[]> encode(Value value, int exponent, byte[] before) {
            OptionalLong code = mapping.timesTenTo(exponent).encode(value);
            return code.isPresent() ? Optional.of(field.put(code.getAsLong(), before)) : Optional.empty();
        }
    }

    /** Text, which ends at its first zero byte or fills its registers. */
    record Text(int registers, Charset encoding, ByteOrder order) implements PointCodec {
        @Override
        public boolean isPartial() {
            return false;
        }

        @Override
        public Value decode(byte[] registers, int exponent) {
            byte[] bytes = order.arrange(registers);
            int length = 0;
            while (length < bytes.length && bytes[length] != 0) {
                length++;
            }
            try {
                String text = encoding.newDecoder()
                        .decode(ByteBuffer.wrap(bytes, 0, length))
                        .toString()
                        .strip();
                return text.chars().anyMatch(Character::isISOControl) ? Value.fault(Quality.INVALID) : Value.of(text);
            } catch (CharacterCodingException notText) {
                return Value.fault(Quality.INVALID);
            }
        }

        @Override
        public Optional<byte[]> encode(Value value, int exponent, byte[] before) {
            try {
                ByteBuffer text = encoding.newEncoder().encode(CharBuffer.wrap(value.display()));
                if (text.remaining() > 2 * registers || value.display().chars().anyMatch(Character::isISOControl)) {
                    return Optional.empty();
                }
                return Optional.of(order.arrange(
                        ByteBuffer.allocate(2 * registers).put(text).array()));
            } catch (CharacterCodingException notInThisEncoding) {
                return Optional.empty();
            }
        }
    }
}
