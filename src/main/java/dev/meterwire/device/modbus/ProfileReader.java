package dev.meterwire.device.modbus;

import static dev.meterwire.yaml.ValueType.duration;
import static dev.meterwire.yaml.ValueType.flag;
import static dev.meterwire.yaml.ValueType.integer;
import static dev.meterwire.yaml.ValueType.keyword;
import static dev.meterwire.yaml.ValueType.listOf;
import static dev.meterwire.yaml.ValueType.mapOf;
import static dev.meterwire.yaml.ValueType.section;
import static dev.meterwire.yaml.ValueType.text;
import static java.util.Objects.requireNonNull;

import dev.meterwire.device.ByteOrder;
import dev.meterwire.device.WordOrder;
import dev.meterwire.event.Description;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Mistakes;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads and checks a profile. */
final class ProfileReader {
    /** Some 8,000 bytes a poll, which is more than a serial line is good for. */
    private static final int MAX_POINTS = 1000;

    private static final Key<Integer> COUNT = Key.of(
                    "count", integer(1, Table.MAX_BITS), "How many addresses the block has.")
            .required();
    private static final ValueType<Section> BLOCK = section(
            Stream.concat(PointKeys.ADDRESSES.stream(), Stream.of(COUNT)).toList());

    private static final Key<Map<String, Node>> POINTS = Key.of(
                    "points",
                    mapOf(PointKeys.SECTION).readBy(node -> node.section().entries()),
                    "Up to 1,000 points, by name.")
            .required();
    private static final Key<String> NAME = Key.of("name", text(), "Shown as `profile` in the device's identity.");
    private static final Key<Numbering> NUMBERING = Key.of(
                    "numbering", keyword(Numbering.class), "With `modicon`, addresses count from 40001 or 400001.")
            .orElse("wire");
    private static final Key<Integer> MAX_GAP = Key.of(
                    "max_gap",
                    integer(0, ModbusUnit.MAX_REGISTERS),
                    "How many undeclared addresses in a row one read may cross.")
            .orElse("0");
    private static final Key<Integer> MAX_REGISTERS = Key.of(
                    "max_registers", integer(1, ModbusUnit.MAX_REGISTERS), "The most that one read may ask for.")
            .orElse(String.valueOf(ModbusUnit.MAX_REGISTERS));
    private static final Key<List<Node>> BLOCKS = Key.of(
            "blocks",
            listOf(BLOCK).readBy(Node::list),
            "Ranges that can only be read whole, each like `{holding: 100, count: 20}`.");
    private static final Key<Boolean> SINGLE_WRITES = Key.of(
                    "single_writes", flag(), "`false` for an instrument without functions 05 and 06.")
            .orElse("true");
    private static final Key<Duration> PAUSE = Key.of(
                    "pause", duration("0ms", "1m"), "The rest that it needs between a reply and the next request.")
            .orElse("0ms");
    private static final Key<Duration> SETTLE = Key.of(
                    "settle", duration("0ms", "1m"), "The time that it needs before a write reads back.")
            .orElse("0ms");

    static final ValueType<Section> SECTION = section(
            POINTS,
            NAME,
            NUMBERING,
            PointKeys.BYTE_ORDER,
            WordOrder.KEY,
            MAX_GAP,
            MAX_REGISTERS,
            BLOCKS,
            SINGLE_WRITES,
            PAUSE,
            SETTLE);

    private ProfileReader() {}

    static Profile read(Section profile) {
        return Mistakes.inFile(profile, SECTION, ProfileReader::assemble);
    }

    private static Profile assemble(Section profile) {
        Map<String, Node> entries = POINTS.get(profile);
        if (entries.isEmpty() || entries.size() > MAX_POINTS) {
            throw POINTS.node(profile).error("a profile has from 1 to " + MAX_POINTS + " points");
        }
        List<AddressRange> blocks = blocks(profile);
        PointReader reader = new PointReader(
                entries,
                PointKeys.order(profile, ByteOrder.ABCD),
                NUMBERING.get(profile),
                MAX_REGISTERS.get(profile),
                blocks);
        List<MappedPoint> points =
                Mistakes.each(entries.entrySet(), entry -> reader.read(entry.getKey(), entry.getValue()));
        List<MappedPoint> readable = points.stream()
                .filter(point -> point.source() != null)
                .sorted(Comparator.comparing(
                        point -> requireNonNull(point.source()).registers(),
                        Comparator.comparing(AddressRange::table).thenComparingInt(AddressRange::first)))
                .toList();
        if (readable.isEmpty()) {
            throw POINTS.node(profile).error("at least one must be readable, to show that the instrument is online");
        }
        // Nothing says that an address which is only written, or is read elsewhere, may be crossed by a read.
        List<AddressRange> unreadable = points.stream()
                .filter(point -> !point.isReadWhereWritten())
                .map(MappedPoint::target)
                .toList();
        Map<String, MappedPoint> byName = new LinkedHashMap<>();
        points.forEach(point -> byName.put(point.name(), point));
        return new Profile(
                byName,
                readable,
                new ReadPlanner(MAX_GAP.get(profile), MAX_REGISTERS.get(profile), blocks, unreadable),
                NUMBERING.get(profile),
                SINGLE_WRITES.get(profile),
                PAUSE.get(profile),
                SETTLE.get(profile),
                describe(profile, points));
    }

    private static List<AddressRange> blocks(Section profile) {
        List<AddressRange> blocks = new ArrayList<>();
        for (Node node : BLOCKS.get(profile)) {
            Section keys = BLOCK.read(node);
            Table table = Table.namedIn(keys);
            int count = COUNT.node(keys).integer(1, table.holdsBits() ? Table.MAX_BITS : MAX_REGISTERS.get(profile));
            AddressRange block = NUMBERING.get(profile).read(keys.require(table.keyword()), table, count);
            if (blocks.stream().anyMatch(block::overlaps)) {
                throw node.error("it overlaps another block");
            }
            blocks.add(block);
        }
        return List.copyOf(blocks);
    }

    private static Description describe(Section profile, List<MappedPoint> points) {
        boolean hasSlowPoints = points.stream().anyMatch(point -> !point.poll().isZero());
        return new Description(
                NAME.find(profile)
                        .map(name -> Map.of("profile", Value.of(name)))
                        .orElse(Map.of()),
                points.stream().map(MappedPoint::point).toList(),
                hasSlowPoints ? List.of(RawRead.ACTION, GenericDriver.READ_ALL) : List.of(RawRead.ACTION));
    }
}
