package dev.meterwire.device.modbus;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Map;
import java.util.OptionalLong;

/** What a point's code stands for. */
sealed interface ValueMapping {
    Value decode(long code);

    /** @return empty if no code stands for the value */
    OptionalLong encode(Value value);

    /** The same mapping, where the instrument says that its numbers are to be multiplied by that power of ten. */
    default ValueMapping timesTenTo(int exponent) {
        return this;
    }

    record OnOff() implements ValueMapping {
        @Override
        public Value decode(long code) {
            return Value.of(code != 0);
        }

        @Override
        public OptionalLong encode(Value value) {
            return OptionalLong.of(value.equals(Value.of(true)) ? 1 : 0);
        }
    }

    /** @param names by code */
    record Choices(Map<Long, String> names) implements ValueMapping {
        @Override
        public Value decode(long code) {
            String name = names.get(code);
            return name == null ? Value.fault(Quality.INVALID) : Value.of(name);
        }

        @Override
        public OptionalLong encode(Value value) {
            return names.entrySet().stream()
                    .filter(choice -> choice.getValue().equals(value.display()))
                    .mapToLong(Map.Entry::getKey)
                    .findFirst();
        }
    }

    /** The stored number times the scale, plus the offset. Decimal arithmetic keeps 233 times 0.1 at 23.3. */
    record Scaled(BitField field, BigDecimal scale, BigDecimal offset) implements ValueMapping {
        @Override
        public Value decode(long code) {
            return Value.of(field.number(code).map(this::apply).orElse(Double.NaN));
        }

        @Override
        public OptionalLong encode(Value value) {
            BigDecimal wanted = BigDecimal.valueOf(value.number().orElseThrow());
            return field.nearestCode(wanted.subtract(offset).divide(scale, MathContext.DECIMAL128));
        }

        @Override
        public Scaled timesTenTo(int exponent) {
            return exponent == 0 ? this : new Scaled(field, scale.scaleByPowerOfTen(exponent), offset);
        }

        double apply(BigDecimal stored) {
            return stored.multiply(scale).add(offset).doubleValue();
        }

        /** Whether its values are the whole numbers, and all of them. */
        boolean isWhole() {
            return !field.type().isFloat()
                    && scale.abs().compareTo(BigDecimal.ONE) == 0
                    && offset.stripTrailingZeros().scale() <= 0;
        }
    }
}
