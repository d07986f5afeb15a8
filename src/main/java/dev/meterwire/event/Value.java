package dev.meterwire.event;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.util.OptionalDouble;

/** The value of one point. A fault has a type of its own, so it cannot be mistaken for a number. */
public sealed interface Value {
    /** A finite number. */
    record Numeric(double value) implements Value {
        public Numeric {
            value = finite(value);
        }
    }

    /** A finite number that the instrument was set to assume, and did not measure. */
    record Substituted(double value) implements Value {
        public Substituted {
            value = finite(value);
        }
    }

    record Flag(boolean value) implements Value {}

    /** Free text, or the choice of an enumeration. */
    record Text(String value) implements Value {}

    /** No value, and why. */
    record Fault(Quality cause) implements Value {}

    /** A number, or an {@code invalid} fault for NaN and infinity. */
    static Value of(double number) {
        return Double.isFinite(number) ? new Numeric(number) : new Fault(Quality.INVALID);
    }

    static Value of(boolean flag) {
        return new Flag(flag);
    }

    static Value of(String text) {
        return new Text(text);
    }

    /** A 32-bit float as the shortest decimal that names it: 7.63, where widening would give 7.630000114440918. */
    static Value ofFloat(float number) {
        // Most measurements have a few decimals, and trying those is much cheaper than going through text.
        for (double scale = 1; Math.abs(number) * scale < 1e7 && scale <= 1e6; scale *= 10) {
            double decimal = Math.rint(number * scale) / scale;
            if ((float) decimal == number) {
                return of(decimal);
            }
        }
        // Float.toString is not always the shortest form before Java 19.
        return of(Float.isFinite(number) ? Double.parseDouble(NumberOutput.toString(number, true)) : Double.NaN);
    }

    static Value fault(Quality cause) {
        return new Fault(cause);
    }

    default Quality quality() {
        if (this instanceof Fault fault) {
            return fault.cause();
        }
        return this instanceof Substituted ? Quality.SUBSTITUTED : Quality.GOOD;
    }

    /** The number, whether measured or substituted; empty for any other value. */
    default OptionalDouble number() {
        if (this instanceof Numeric numeric) {
            return OptionalDouble.of(numeric.value());
        }
        return this instanceof Substituted constant ? OptionalDouble.of(constant.value()) : OptionalDouble.empty();
    }

    /** The value as a person would write it; for a fault, its cause in brackets. */
    default String display() {
        if (this instanceof Text text) {
            return text.value();
        }
        if (this instanceof Flag flag) {
            return Boolean.toString(flag.value());
        }
        return this instanceof Fault fault ? "(" + fault.cause().keyword() + ")" : format(number().orElseThrow());
    }

    /** The shortest decimal for a finite number, without a fraction if it is whole. Valid as JSON. */
    static String format(double number) {
        boolean whole = number == Math.rint(number) && Math.abs(number) < 1e15;
        String text = whole ? Long.toString((long) number) : NumberOutput.toString(number, true);
        // A billed total reads 123456791.125, not 1.23456791125E8.
        boolean ordinary = Math.abs(number) >= 1e-9 && Math.abs(number) < 1e15;
        return ordinary && text.indexOf('E') >= 0
                ? new BigDecimal(text).stripTrailingZeros().toPlainString()
                : text;
    }

    private static double finite(double number) {
        if (!Double.isFinite(number)) {
            throw new IllegalArgumentException(number + " is a fault, not a number");
        }
        // Adding zero turns -0.0 into 0.0, so that equal numbers are equal values.
        return number + 0.0;
    }
}
