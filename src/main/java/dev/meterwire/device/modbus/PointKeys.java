package dev.meterwire.device.modbus;

import static dev.meterwire.yaml.ValueType.any;
import static dev.meterwire.yaml.ValueType.duration;
import static dev.meterwire.yaml.ValueType.either;
import static dev.meterwire.yaml.ValueType.flag;
import static dev.meterwire.yaml.ValueType.integer;
import static dev.meterwire.yaml.ValueType.keyword;
import static dev.meterwire.yaml.ValueType.listOf;
import static dev.meterwire.yaml.ValueType.mapOf;
import static dev.meterwire.yaml.ValueType.number;
import static dev.meterwire.yaml.ValueType.oneOf;
import static dev.meterwire.yaml.ValueType.section;
import static dev.meterwire.yaml.ValueType.text;

import dev.meterwire.device.ByteOrder;
import dev.meterwire.device.WordOrder;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The keys of a profile's point. */
final class PointKeys {
    /** One for each table. How large an address may be depends on the profile's numbering, so its reader checks that. */
    static final List<Key<?>> ADDRESSES = Table.KEYS.stream()
            .<Key<?>>map(table -> Key.of(
                    table,
                    integer(0, Numbering.LARGEST).readBy(node -> node),
                    "Its address in that table, in decimal or as `0x1F` or `1Fh`."))
            .toList();

    static final Key<DataType> TYPE = Key.of("type", keyword(DataType.class), "How its registers hold it.")
            .whenAbsent("`uint16`");
    static final Key<ByteOrder> BYTE_ORDER = Key.of(
                    "byte_order",
                    oneOf(List.of("ABCD", "CDAB", "BADC", "DCBA"), List.of("abcd", "cdab", "badc", "dcba"))
                            .map(ByteOrder::valueOf),
                    "The order in which a number's bytes are sent, where A is the most significant.")
            .whenAbsent("`ABCD`");
    static final Key<String> SIGN = Key.of(
                    "sign",
                    oneOf("twos_complement", "magnitude"),
                    "With `magnitude`, the top bit of a signed type is the sign, and the other bits the amount.")
            .orElse("twos_complement");
    static final Key<Integer> BIT = Key.of("bit", integer(0, 63), "One bit of an unsigned type, as true or false.");
    static final Key<String> BITS = Key.of("bits", text(), "A range like `4-7` of an unsigned type, as a number.");
    static final Key<Section> CHOICES =
            Key.of("choices", mapOf(any()).readBy(Node::section), "`name: code` pairs, which make it an enumeration.");
    static final Key<Section> SENTINELS = Key.of(
            "sentinels",
            section(CodeTableReader.CAUSES.stream()
                    .<Key<?>>map(cause -> Key.of(cause.keyword(), listOf(any()), "One code or a list."))
                    .toList()),
            "The codes that stand for a fault, by its cause.");

    static final Key<Integer> LENGTH =
            Key.of("length", integer(1, ModbusUnit.MAX_REGISTERS), "How many registers a `string` has.");
    static final Key<Charset> ENCODING = Key.of(
                    "encoding", text(PointKeys::encoding), "Of a `string`, such as `windows-1251`.")
            .orElse("utf-8");

    static final Key<String> UNIT = Key.of("unit", text(), "Its unit.");
    static final Key<Double> SCALE = Key.of("scale", number(), "The stored number is multiplied by this.")
            .orElse("1");
    static final Key<Double> OFFSET =
            Key.of("offset", number(), "This is added after the scale.").orElse("0");
    static final Key<String> EXPONENT =
            Key.of("exponent", text(Node::word), "The point that holds n, where the stored number is times 10ⁿ.");
    static final Key<String> DECIMALS =
            Key.of("decimals", text(Node::word), "The point that holds n, where the stored number is divided by 10ⁿ.");
    static final Key<Double> MIN =
            Key.of("min", number(), "The least that may be written, or for any other point that is plausible.");
    static final Key<Double> MAX =
            Key.of("max", number(), "The most that may be written, or for any other point that is plausible.");
    static final Key<Boolean> COUNTER = Key.of(
                    "counter", flag(), "Whether it is a running total, whose differences are consumption.")
            .orElse("false");

    static final Key<String> STATUS_POINT = Key.of("point", text(Node::word), "The point that holds the status.")
            .required();
    static final Key<Node> STATUS_OK = Key.of(
                    "ok", listOf(any()).readBy(node -> node), "Its codes or choices with which the value is good.")
            .required();
    static final Key<Section> STATUS =
            Key.of("status", section(STATUS_POINT, STATUS_OK), "Another point that says whether this one is good.");

    static final Key<Boolean> WRITABLE = Key.of("writable", flag(), "Whether the instrument can be told this value.")
            .orElse("false");
    static final Key<Boolean> READABLE = Key.of("readable", flag(), "`false` for a register that can only be written.")
            .orElse("true");
    static final Key<Boolean> SELF_CLEARING = Key.of(
                    "self_clearing", flag(), "Whether the instrument changes it back once it has acted on it.")
            .orElse("false");
    static final Key<Node> READ_FROM = Key.of(
            "read_from",
            either(section(ADDRESSES), integer(0, Numbering.LARGEST)).readBy(node -> node),
            "Where a writable point is read, if not where it is written: an address, or one like `{input: 5}`.");
    static final Key<Duration> POLL = Key.of("poll", duration("0ms", "7d"), "Read it no more often than this.")
            .whenAbsent("the device's");
    static final Key<String> DESCRIPTION = Key.of("description", text(), "What it is, for people.");

    static final List<Key<?>> OF_NUMBERS = List.of(UNIT, SCALE, OFFSET, EXPONENT, DECIMALS, MIN, MAX, COUNTER);
    static final List<Key<?>> OF_CODES = List.of(WordOrder.KEY, SIGN, BIT, BITS, CHOICES, SENTINELS);
    static final List<Key<?>> OF_TEXT = List.of(LENGTH, ENCODING);

    static final ValueType<Section> SECTION = section(Stream.of(
                    ADDRESSES,
                    List.<Key<?>>of(TYPE, BYTE_ORDER),
                    OF_CODES,
                    OF_TEXT,
                    OF_NUMBERS,
                    List.<Key<?>>of(STATUS, WRITABLE, READABLE, SELF_CLEARING, READ_FROM, POLL, DESCRIPTION))
            .flatMap(List::stream)
            .toList());

    private PointKeys() {}

    /** A profile's or a point's order of bytes, which either of two keys may give. */
    static ByteOrder order(Section keys, ByteOrder otherwise) {
        Optional<WordOrder> words = WordOrder.KEY.find(keys);
        if (words.isPresent()) {
            refuse(keys, List.of(BYTE_ORDER), "'word_order' is given too");
            return ByteOrder.of(words.get(), otherwise.swapsBytes());
        }
        return BYTE_ORDER.find(keys).orElse(otherwise);
    }

    /** A key that would have no effect is an error, and is never ignored. */
    static void refuse(Section keys, List<Key<?>> unwanted, String why) {
        for (Key<?> key : unwanted) {
            if (key.isGiven(keys)) {
                throw key.node(keys).error("does not apply here: " + why);
            }
        }
    }

    /** A zero byte ends a string, so the encoding must be one that keeps ASCII as it is. */
    private static Charset encoding(Node node) {
        try {
            Charset charset =
                    Charset.forName(node.text().toLowerCase(Locale.ROOT).replaceFirst("^win-?(?=\\d)", "cp"));
            if (charset.canEncode() && "A".getBytes(charset).length == 1) {
                return charset;
            }
        } catch (IllegalArgumentException unknown) {
            throw node.expected("an encoding like utf-8, ascii or windows-1251");
        }
        throw node.expected("an encoding with one byte for each Latin letter");
    }
}
