package dev.meterwire.cli;

import dev.meterwire.device.ByteOrder;
import dev.meterwire.event.Action;
import dev.meterwire.event.Order;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.json.Json;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.ModbusUnit;
import java.io.PrintWriter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Raw registers for {@code read --registers}, each with what it would mean under every likely type and order. */
final class RegisterDump {
    private static final String ACTION = "read_registers";
    private static final String ADDRESS = "(0x[0-9a-f]{1,4}|[0-9a-f]{1,4}h|\\d{1,6})";
    private static final Pattern RANGE = Pattern.compile(ADDRESS + "(?:\\h*(?:[-–:]|\\.\\.)\\h*" + ADDRESS + ")?");

    /** A float that is read in the wrong order nearly always lands outside these. */
    private static final double SMALLEST = 1e-6;

    private static final double LARGEST = 1e10;

    private static final List<String> COLUMNS = List.of(
            "hex",
            "uint16",
            "int16",
            "text",
            "float32 ABCD",
            "float32 CDAB",
            "float32 BADC",
            "float32 DCBA",
            "int32 ABCD",
            "int32 CDAB");

    private final List<String> names;
    private final List<Value> words;

    /** @param words by register, in the order of their addresses; a fault where one was refused */
    RegisterDump(Map<String, Value> words) {
        this.names = List.copyOf(words.keySet());
        this.words = List.copyOf(words.values());
    }

    /** @throws Rejection if the device has no profile, or the range cannot be read */
    static Order order(DeviceConfig device, String typed, @Nullable String table) {
        Action action = device.blueprint()
                .catalogue()
                .action(ACTION)
                .orElseThrow(() -> new Rejection(
                        Reason.UNKNOWN_POINT,
                        "--registers is for 'model: modbus', and " + device.id() + " is a "
                                + device.model().title()));
        Matcher range = RANGE.matcher(Typed.clean(typed).toLowerCase(Locale.ROOT));
        if (!range.matches()) {
            throw new Rejection(
                    Reason.MALFORMED, "--registers takes a range like 100-110 or 0x64-0x6E, not " + Typed.quote(typed));
        }
        int first = address(range.group(1));
        int last = range.group(2) == null ? first : address(range.group(2));
        if (Math.abs(last - first) >= ModbusUnit.MAX_REGISTERS) {
            throw new Rejection(
                    Reason.OUT_OF_RANGE, "--registers shows at most " + ModbusUnit.MAX_REGISTERS + " at a time");
        }
        Map<String, Value> arguments = new LinkedHashMap<>();
        arguments.put("first", Value.of(Math.min(first, last)));
        arguments.put("count", Value.of(Math.abs(last - first) + 1));
        Optional.ofNullable(table).ifPresent(name -> arguments.put("table", Value.of(name)));
        return new Order.Run(ACTION, action.accept(arguments));
    }

    void print(PrintWriter out) {
        Table table = new Table(Stream.of(List.of("register"), COLUMNS, List.of("other"))
                .flatMap(List::stream)
                .map(heading -> heading.toUpperCase(Locale.ROOT))
                .toArray(String[]::new));
        for (int at = 0; at < names.size(); at++) {
            Map<String, Value> readings = readings(at);
            List<String> row = new ArrayList<>(List.of(names.get(at)));
            COLUMNS.forEach(column -> row.add(Optional.ofNullable(readings.remove(column))
                    .map(Value::display)
                    .orElse("-")));
            row.add(
                    words.get(at) instanceof Value.Fault
                            ? "refused"
                            : readings.entrySet().stream()
                                    .map(other -> other.getKey() + " "
                                            + other.getValue().display())
                                    .collect(Collectors.joining(", ")));
            table.row(row.toArray());
        }
        table.print(out, "");
        out.println();
        out.println(
                "A longer number starts at its row. A dash is a reading that is implausible, or runs past the range.");
    }

    Json.Content json() {
        return out -> {
            out.writeArrayFieldStart("registers");
            for (int at = 0; at < names.size(); at++) {
                out.writeStartObject();
                out.writeStringField("register", names.get(at));
                out.writeBooleanField("refused", words.get(at) instanceof Value.Fault);
                for (Map.Entry<String, Value> reading : readings(at).entrySet()) {
                    out.writeFieldName(reading.getKey().toLowerCase(Locale.ROOT).replace(' ', '_'));
                    if (reading.getValue() instanceof Value.Text text) {
                        out.writeString(text.value());
                    } else {
                        out.writeNumber(reading.getValue().display());
                    }
                }
                out.writeEndObject();
            }
            out.writeEndArray();
        };
    }

    /** The plausible readings of what starts at that register, by type and order. */
    Map<String, Value> readings(int at) {
        Map<String, Value> readings = new LinkedHashMap<>();
        bytes(at, 1).ifPresent(word -> {
            readings.put("hex", Value.of(HexFormat.of().withUpperCase().formatHex(word)));
            readings.put("uint16", Value.of(Bytes.word(word, 0)));
            readings.put("int16", Value.of(ByteBuffer.wrap(word).getShort()));
            if (isPrintable(word[0]) && (isPrintable(word[1]) || word[1] == 0)) {
                readings.put("text", Value.of((char) word[0] + (word[1] == 0 ? "" : "" + (char) word[1])));
            }
        });
        for (ByteOrder order : ByteOrder.values()) {
            Function<byte[], ByteBuffer> arranged = bytes -> ByteBuffer.wrap(order.arrange(bytes));
            Optional<ByteBuffer> pair = bytes(at, 2).map(arranged);
            pair.map(number -> Value.ofFloat(number.getFloat(0)))
                    .filter(RegisterDump::isPlausible)
                    .ifPresent(value -> readings.put("float32 " + order, value));
            pair.filter(number -> !order.swapsBytes())
                    .ifPresent(number -> readings.put("int32 " + order, Value.of(number.getInt(0))));
            bytes(at, 4)
                    .map(arranged.andThen(number -> Value.of(number.getDouble())))
                    .filter(value -> isPlausible(value) && !value.equals(Value.of(0)) && !order.swapsBytes())
                    .ifPresent(value -> readings.put("float64 " + order, value));
        }
        return readings;
    }

    private Optional<byte[]> bytes(int at, int count) {
        int[] found = words.subList(at, Math.min(words.size(), at + count)).stream()
                .flatMapToDouble(word -> word.number().stream())
                .mapToInt(word -> (int) word)
                .toArray();
        return found.length == count ? Optional.of(Bytes.words(found)) : Optional.empty();
    }

    private static boolean isPlausible(Value value) {
        return value.number().stream()
                .map(Math::abs)
                .anyMatch(size -> size == 0 || (size >= SMALLEST && size <= LARGEST));
    }

    private static boolean isPrintable(byte character) {
        return character >= ' ' && character <= '~';
    }

    private static int address(String typed) {
        return typed.matches("\\d+") ? Integer.parseInt(typed) : Integer.parseInt(typed.replaceAll("^0x|h$", ""), 16);
    }
}
