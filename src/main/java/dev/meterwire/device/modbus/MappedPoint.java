package dev.meterwire.device.modbus;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A point of a profile, and where and how the instrument keeps it.
 *
 * @param target where it is written
 * @param source where it is read; null if it cannot be
 * @param selfClearing whether the instrument changes it back once it has acted on it
 * @param poll zero to read it at every poll of its device
 */
record MappedPoint(
        Point point,
        PointCodec codec,
        AddressRange target,
        @Nullable Source source,
        boolean selfClearing,
        Duration poll,
        @Nullable Exponent exponent,
        @Nullable Status status) {
    /** More than any instrument means. SunSpec, for one, sends -32768 for "none". */
    private static final int LARGEST_EXPONENT = 30;

    /** @param asked what must be asked for to get its registers: the profile's block around them, or just them */
    record Source(AddressRange registers, AddressRange asked) {}

    /** @param sign 1 if the other point holds the exponent, and -1 if it holds the number of decimals */
    record Exponent(MappedPoint point, int sign) {}

    /** @param good the other point's codes with which this one is a measurement */
    record Status(MappedPoint point, BitField field, Set<Long> good) {}

    String name() {
        return point.name();
    }

    /** Whether a write can be proved by reading it. */
    boolean readsBack() {
        return source != null && !selfClearing;
    }

    boolean isReadWhereWritten() {
        return source != null && source.registers().equals(target);
    }

    /** What must be read in one poll to give its value. */
    List<AddressRange> needs() {
        return asked(this, exponent == null ? null : exponent.point(), status == null ? null : status.point());
    }

    /** What must be read just before it is written. */
    List<AddressRange> needsBeforeWrite() {
        return asked(codec.isPartial() ? this : null, exponent == null ? null : exponent.point());
    }

    /** What must be read to see what a write has left. */
    List<AddressRange> needsAfterWrite() {
        return asked(this, exponent == null ? null : exponent.point());
    }

    /** Its value in a reading, which is a fault unless its status and its plausible range allow it. */
    Value measured(RegisterImage image) {
        if (status != null) {
            Source from = requireNonNull(status.point().source());
            Quality refused = image.refusal(from);
            if (refused != null || !status.good().contains(status.field().code(image.registers(from)))) {
                return Value.fault(refused != null ? refused : Quality.SENSOR_FAULT);
            }
        }
        Value value = stored(image);
        // A settable point's range bounds what may be written; what the instrument holds must show whatever it is.
        boolean implausible = !point.settable()
                && value instanceof Value.Numeric number
                && (number.value() < point.min() || number.value() > point.max());
        return implausible ? Value.fault(Quality.INVALID) : value;
    }

    /** What its registers hold. */
    Value stored(RegisterImage image) {
        Quality refused = image.refusal(requireNonNull(source));
        return refused != null ? Value.fault(refused) : decode(image.registers(source), image);
    }

    /** @param image holds its exponent, if it has one */
    Value decode(byte[] registers, RegisterImage image) {
        Value power = power(image);
        return power instanceof Value.Numeric number ? codec.decode(registers, (int) number.value()) : power;
    }

    /**
     * @param image holds its exponent, if it has one
     * @throws Rejection if the registers cannot hold the value, or would show it as a fault
     */
    byte[] encode(Value value, byte[] before, RegisterImage image) {
        if (!(power(image) instanceof Value.Numeric power)) {
            throw new Rejection(Reason.PRECONDITION, "the instrument gives no valid scale for " + name());
        }
        byte[] registers = codec.encode(value, (int) power.value(), before)
                .orElseThrow(() -> new Rejection(Reason.OUT_OF_RANGE, name() + " cannot hold " + value.display()));
        if (decode(registers, image) instanceof Value.Fault) {
            throw new Rejection(
                    Reason.OUT_OF_RANGE, name() + " cannot be " + value.display() + ", which stands for a fault");
        }
        return registers;
    }

    private Value power(RegisterImage image) {
        if (exponent == null) {
            return Value.of(0);
        }
        Value given = exponent.point().measured(image);
        if (given instanceof Value.Numeric number) {
            return Math.abs(number.value()) <= LARGEST_EXPONENT
                    ? Value.of(exponent.sign() * number.value())
                    : Value.fault(Quality.INVALID);
        }
        return given;
    }

    private static List<AddressRange> asked(@Nullable MappedPoint... points) {
        return Stream.of(points)
                .filter(Objects::nonNull)
                .map(point -> requireNonNull(point.source()).asked())
                .distinct()
                .toList();
    }
}
