package dev.meterwire.device.modbus;

import dev.meterwire.device.WordOrder;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads one point of a profile. A key that would have no effect on it is an error, and never ignored. */
final class PointReader {
    private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9_]{0,63}");
    private static final Pattern BIT_RANGE = Pattern.compile("(\\d{1,2})\\h*(?:-|\\.\\.)\\h*(\\d{1,2})");
    private static final int ADDRESSES = 0x10000;

    private static final List<String> TABLES =
            Stream.of(Table.values()).map(Table::keyword).toList();
    private static final List<String> OF_NUMBERS = List.of("unit", "scale", "offset", "min", "max");
    private static final List<String> OF_REGISTERS =
            List.of("type", "word_order", "bit", "bits", "choices", "sentinels");
    private static final List<String> KEYS = Stream.of(
                    TABLES, OF_NUMBERS, OF_REGISTERS, List.of("description", "writable"))
            .flatMap(List::stream)
            .toList();

    private final String name;
    private final Section keys;
    private final WordOrder profileOrder;

    PointReader(String name, Node node, WordOrder profileOrder) {
        if (!NAME.matcher(name).matches()) {
            throw node.error("a point's name is a Latin letter followed by letters, digits or _, 64 at most");
        }
        this.name = name;
        this.keys = node.section().allow(KEYS);
        this.profileOrder = profileOrder;
    }

    MappedPoint read() {
        Table table = table();
        if (table.holdsBits()) {
            refuse(OF_REGISTERS, "a " + table.keyword() + " is a single bit");
        }
        BitField slice = slice();
        int address = keys.require(table.keyword()).integer(0, ADDRESSES - slice.storage().registers);
        boolean writable = keys.find("writable").map(Node::flag).orElse(false);
        if (writable && !table.isWritable()) {
            throw keys.require("writable").error("only a coil or a holding register can be written");
        }
        ValueMapping meaning = meaning(table, slice);
        Point point = point(meaning, writable);
        Map<Long, Quality> sentinels = CodeTableReader.sentinels(keys.section("sentinels"), slice);
        return new MappedPoint(writable ? point.canBeSet() : point, table, address, slice, meaning, sentinels);
    }

    private Table table() {
        List<Table> named = Stream.of(Table.values())
                .filter(table -> keys.has(table.keyword()))
                .toList();
        if (named.size() != 1) {
            throw keys.error("give its address under exactly one of " + String.join(", ", TABLES));
        }
        return named.get(0);
    }

    private BitField slice() {
        DataType storage =
                keys.find("type").map(node -> node.keyword(DataType.class)).orElse(DataType.UINT16);
        WordOrder order = WordOrder.read(keys, profileOrder);
        if (!storage.isUnsigned()) {
            refuse(List.of("bit", "bits"), "bits are taken from an unsigned type");
        }
        Optional<Node> bit = keys.find("bit");
        if (bit.isPresent()) {
            refuse(List.of("bits"), "'bit' is given too");
            return new BitField(storage, order, bit.get().integer(0, storage.bits() - 1), 1);
        }
        return keys.find("bits").map(node -> bits(node, storage, order)).orElse(BitField.whole(storage, order));
    }

    private static BitField bits(Node node, DataType storage, WordOrder order) {
        Matcher range = BIT_RANGE.matcher(node.text());
        if (range.matches()) {
            int one = Integer.parseInt(range.group(1));
            int other = Integer.parseInt(range.group(2));
            if (Math.max(one, other) < storage.bits()) {
                return new BitField(storage, order, Math.min(one, other), Math.abs(one - other) + 1);
            }
        }
        throw node.expected("a range like 4-7, within 0-" + (storage.bits() - 1));
    }

    private ValueMapping meaning(Table table, BitField slice) {
        Optional<Node> choices = keys.find("choices");
        if (choices.isPresent()) {
            refuse(OF_NUMBERS, "a point with choices is not a number");
            if (slice.storage().isFloat()) {
                throw choices.get().error("choices need a whole-number type");
            }
            return new ValueMapping.Choices(
                    CodeTableReader.choices(choices.get().section(), slice));
        }
        if (table.holdsBits() || keys.find("bit").isPresent()) {
            refuse(OF_NUMBERS, "a single bit is not a number");
            return new ValueMapping.OnOff();
        }
        double scale = number("scale", 1);
        if (scale == 0) {
            throw keys.require("scale").expected("a number other than 0");
        }
        return new ValueMapping.Scaled(slice, BigDecimal.valueOf(scale), BigDecimal.valueOf(number("offset", 0)));
    }

    private Point point(ValueMapping meaning, boolean writable) {
        String description = keys.find("description").map(Node::text).orElse("");
        if (meaning instanceof ValueMapping.Choices choices) {
            return Point.choice(name, List.copyOf(choices.names().values()), description);
        }
        return meaning instanceof ValueMapping.Scaled scaled
                ? numeric(scaled, writable, description)
                : Point.flag(name, description);
    }

    private Point numeric(ValueMapping.Scaled scaled, boolean writable, String description) {
        double min = number("min", Double.NEGATIVE_INFINITY);
        double max = number("max", Double.POSITIVE_INFINITY);
        if (writable && !scaled.slice().storage().isFloat()) {
            // A negative scale swaps the ends.
            double one = scaled.apply(scaled.slice().lowest());
            double other = scaled.apply(scaled.slice().highest());
            min = Math.max(min, Math.min(one, other));
            max = Math.min(max, Math.max(one, other));
        }
        if (min > max) {
            throw keys.error("min and max leave no value that it can hold");
        }
        String unit = keys.find("unit").map(Node::text).orElse("");
        return (scaled.isWhole() ? Point.integer(name, unit, description) : Point.number(name, unit, description))
                .range(min, max);
    }

    private double number(String key, double otherwise) {
        return keys.find(key).map(Node::number).orElse(otherwise);
    }

    private void refuse(List<String> unwanted, String why) {
        for (String key : unwanted) {
            Optional<Node> given = keys.find(key);
            if (given.isPresent()) {
                throw given.get().error("does not apply here: " + why);
            }
        }
    }
}
