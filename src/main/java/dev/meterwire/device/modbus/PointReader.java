package dev.meterwire.device.modbus;

import static dev.meterwire.device.modbus.PointKeys.COUNTER;
import static dev.meterwire.device.modbus.PointKeys.DECIMALS;
import static dev.meterwire.device.modbus.PointKeys.DESCRIPTION;
import static dev.meterwire.device.modbus.PointKeys.EXPONENT;
import static dev.meterwire.device.modbus.PointKeys.MAX;
import static dev.meterwire.device.modbus.PointKeys.MIN;
import static dev.meterwire.device.modbus.PointKeys.POLL;
import static dev.meterwire.device.modbus.PointKeys.READABLE;
import static dev.meterwire.device.modbus.PointKeys.READ_FROM;
import static dev.meterwire.device.modbus.PointKeys.SELF_CLEARING;
import static dev.meterwire.device.modbus.PointKeys.STATUS;
import static dev.meterwire.device.modbus.PointKeys.STATUS_OK;
import static dev.meterwire.device.modbus.PointKeys.STATUS_POINT;
import static dev.meterwire.device.modbus.PointKeys.UNIT;
import static dev.meterwire.device.modbus.PointKeys.WRITABLE;
import static dev.meterwire.device.modbus.PointKeys.refuse;

import dev.meterwire.device.ByteOrder;
import dev.meterwire.event.Point;
import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the points of one profile.
 *
 * @param entries all of them by name, since one may take its scale or its status from another
 */
record PointReader(
        Map<String, Node> entries, ByteOrder order, Numbering numbering, int maxRegisters, List<AddressRange> blocks) {
    private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9_]{0,63}");

    /** The most that function 10h takes (Modbus application protocol 1.1b3, 6.12). */
    private static final int MAX_WRITTEN = 123;

    MappedPoint read(String name, Node node) {
        if (!NAME.matcher(name).matches()) {
            throw node.error("a point's name is a Latin letter followed by letters, digits or _, 64 at most");
        }
        Section keys = PointKeys.SECTION.read(node);
        Table table = Table.namedIn(keys);
        PointCodec codec = new CodecReader(keys, table, order).read();
        AddressRange target = numbering.read(keys.require(table.keyword()), table, codec.registers());
        if (codec.registers() > maxRegisters) {
            throw node.error("it takes more registers than max_registers allows in one request");
        }
        checkAccess(keys, target, codec);
        Point point = point(name, keys, codec);
        return new MappedPoint(
                WRITABLE.get(keys) ? point.canBeSet() : point,
                codec,
                target,
                READABLE.get(keys) ? source(keys, target) : null,
                SELF_CLEARING.get(keys),
                POLL.find(keys).orElse(Duration.ZERO),
                exponent(keys),
                STATUS.find(keys).map(this::status).orElse(null));
    }

    private static void checkAccess(Section keys, AddressRange target, PointCodec codec) {
        if (!WRITABLE.get(keys)) {
            refuse(keys, List.of(READ_FROM), "it is not writable");
            if (!READABLE.get(keys) || SELF_CLEARING.get(keys)) {
                refuse(keys, List.of(READABLE, SELF_CLEARING), "it is not writable");
            }
        } else if (!target.table().isWritable()) {
            throw WRITABLE.node(keys).error("only a coil or a holding register can be written");
        } else if (target.count() > MAX_WRITTEN) {
            throw WRITABLE.node(keys).error("at most " + MAX_WRITTEN + " registers can be written at once");
        }
        if (!READABLE.get(keys)) {
            refuse(keys, List.of(READ_FROM, POLL, STATUS, COUNTER), "it is not readable");
            if (codec.isPartial()) {
                throw READABLE.node(keys)
                        .error("its register's other bits could not be kept; write the whole register, with 'choices'");
            }
        }
    }

    private MappedPoint.Source source(Section keys, AddressRange target) {
        AddressRange registers =
                READ_FROM.find(keys).map(node -> readFrom(node, target)).orElse(target);
        AddressRange asked =
                blocks.stream().filter(registers::overlaps).findFirst().orElse(registers);
        if (!asked.contains(registers)) {
            throw keys.error("only a part of it lies in the block at " + asked.inWords());
        }
        return new MappedPoint.Source(registers, asked);
    }

    private AddressRange readFrom(Node node, AddressRange target) {
        if (!node.isSection()) {
            return numbering.read(node, numbering.tableOf(node, target.table()), target.count());
        }
        Section keys = ValueType.section(PointKeys.ADDRESSES).read(node);
        Table table = Table.namedIn(keys);
        if (table.holdsBits() != target.table().holdsBits()) {
            throw node.error("a coil is read from a coil or a discrete input, and a register from a register");
        }
        return numbering.read(keys.require(table.keyword()), table, target.count());
    }

    private MappedPoint.@Nullable Exponent exponent(Section keys) {
        if (EXPONENT.isGiven(keys)) {
            refuse(keys, List.of(DECIMALS), "'exponent' is given too");
        } else if (!DECIMALS.isGiven(keys)) {
            return null;
        }
        Key<String> key = EXPONENT.isGiven(keys) ? EXPONENT : DECIMALS;
        MappedPoint other = other(key.node(keys));
        if (other.point().type() != Point.Type.INTEGER) {
            throw key.node(keys).error(other.name() + " must be a whole number, without a scale");
        }
        return new MappedPoint.Exponent(other, EXPONENT.isGiven(keys) ? 1 : -1);
    }

    private MappedPoint.Status status(Section keys) {
        MappedPoint other = other(STATUS_POINT.node(keys));
        if (!(other.codec() instanceof PointCodec.Coded coded)) {
            throw STATUS_POINT.node(keys).error("a string cannot be a status");
        }
        Node good = STATUS_OK.get(keys);
        if (good.list().isEmpty()) {
            throw good.error("list at least one code");
        }
        return new MappedPoint.Status(other, coded.field(), CodeTableReader.codesOf(good, coded));
    }

    /** The point that the node names. It may not depend on a third, so there are no chains and no circles. */
    private MappedPoint other(Node reference) {
        String name = reference.word();
        Node node = entries.get(name);
        if (node == null) {
            throw reference.error(
                    "the profile has no point " + Typed.quote(name) + Words.suggestion(name, entries.keySet()));
        }
        if (Stream.of(EXPONENT, DECIMALS, STATUS).anyMatch(key -> key.isGiven(node.section()))) {
            throw reference.error(name + " cannot serve here, since it has an exponent, decimals or a status itself");
        }
        MappedPoint other = read(name, node);
        if (other.source() == null) {
            throw reference.error(name + " is not readable");
        }
        return other;
    }

    private static Point point(String name, Section keys, PointCodec codec) {
        String description = DESCRIPTION.find(keys).orElse("");
        if (!(codec instanceof PointCodec.Coded coded)) {
            return Point.text(name, description);
        }
        if (coded.mapping() instanceof ValueMapping.Choices choices) {
            return Point.choice(name, List.copyOf(choices.names().values()), description);
        }
        return coded.mapping() instanceof ValueMapping.Scaled scaled
                ? numeric(name, keys, scaled, description)
                : Point.flag(name, description);
    }

    private static Point numeric(String name, Section keys, ValueMapping.Scaled scaled, String description) {
        boolean fixedSteps = !scaled.field().type().isFloat() && !EXPONENT.isGiven(keys) && !DECIMALS.isGiven(keys);
        double min = MIN.find(keys).orElse(Double.NEGATIVE_INFINITY);
        double max = MAX.find(keys).orElse(Double.POSITIVE_INFINITY);
        if (WRITABLE.get(keys) && fixedSteps) {
            // A negative scale swaps the ends.
            double one = scaled.apply(scaled.field().lowest());
            double other = scaled.apply(scaled.field().highest());
            min = Math.max(min, Math.min(one, other));
            max = Math.min(max, Math.max(one, other));
        }
        if (min > max) {
            throw keys.error("min and max leave no value that it can hold");
        }
        String unit = UNIT.find(keys).orElse("");
        Point point = (fixedSteps && scaled.isWhole()
                        ? Point.integer(name, unit, description)
                        : Point.number(name, unit, description))
                .range(min, max);
        return COUNTER.get(keys) ? point.counting(fixedSteps ? span(keys, scaled) : Double.POSITIVE_INFINITY) : point;
    }

    /** A counter rolls over one step after its {@code max}, or else when its registers are full. */
    private static double span(Section keys, ValueMapping.Scaled scaled) {
        BigDecimal step = scaled.scale().abs();
        BitField field = scaled.field();
        return MAX.find(keys)
                .map(max -> BigDecimal.valueOf(max).subtract(scaled.offset()))
                .orElseGet(() -> field.highest().subtract(field.lowest()).multiply(step))
                .add(step)
                .doubleValue();
    }
}
