package dev.meterwire.mqtt.sparkplug;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.json.CommandJson;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongFunction;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;

/** Reads NCMD and DCMD payloads. Nothing here throws: what cannot be understood becomes an {@link Order.Unreadable}. */
final class CommandDecoder {
    private static final String REQUEST = Catalog.REQUEST.toLowerCase(Locale.ROOT);
    private static final String ACTIONS = Catalog.ACTIONS.toLowerCase(Locale.ROOT);

    private CommandDecoder() {}

    /** Whether the payload sets the metric of that name to true. */
    static boolean presses(String name, byte[] payload) {
        return readable(payload).getMetricsList().stream()
                .anyMatch(metric -> metric.getName().equals(name) && metric.getBooleanValue());
    }

    /** Whether it writes the metric of that name, to any value, and nothing else. */
    static boolean writesOnly(String name, byte[] payload) {
        List<Metric> metrics = readable(payload).getMetricsList();
        return metrics.size() == 1
                && metrics.get(0).getName().equalsIgnoreCase(name)
                && !metrics.get(0).getIsHistorical();
    }

    /** When the host says that it sent the payload: its timestamp, or else the newest of its metrics'. Zero is none. */
    static Optional<Long> sentAt(byte[] payload) {
        Payload parsed = readable(payload);
        return Optional.of(parsed.getTimestamp())
                .filter(stamp -> stamp != 0)
                .or(() -> parsed.getMetricsList().stream()
                        .map(Metric::getTimestamp)
                        .filter(stamp -> stamp != 0)
                        .max(Long::compare));
    }

    /**
     * All the metrics of a DCMD are one command. Empty if it only lets go of an action's button.
     *
     * @param aliased the name of the device's metric with that alias
     */
    static Optional<Command> command(
            String device, byte[] payload, LongFunction<Optional<String>> aliased, Origin origin) {
        try {
            Map<String, Value> values = new LinkedHashMap<>();
            for (Metric metric : parse(payload).getMetricsList()) {
                String name = CommandJson.name(name(metric, aliased));
                if (values.put(name, value(metric, name)) != null) {
                    throw malformed(Typed.quote(name) + " is given twice");
                }
            }
            return command(device, values, origin);
        } catch (Rejection rejection) {
            Outcome outcome = rejection.outcome();
            return Optional.of(Command.of(
                    device, new Order.Unreadable(requireNonNull(outcome.reason()), outcome.message()), origin));
        }
    }

    private static Optional<Command> command(String device, Map<String, Value> values, Origin origin) {
        Optional<String> special = values.keySet().stream()
                .filter(name -> name.equals(REQUEST) || name.startsWith(ACTIONS))
                .findFirst();
        if (special.isEmpty()) {
            return Optional.of(Command.of(device, new Order.Write(values), origin));
        }
        String name = special.get();
        if (values.size() > 1) {
            throw malformed(Typed.quote(name) + " must be the only metric of its DCMD");
        }
        String text = requireNonNull(values.get(name)).display();
        if (name.equals(REQUEST)) {
            return Optional.of(CommandJson.command(device, text.getBytes(UTF_8), origin));
        }
        boolean pressed = Typed.flag(text).orElseThrow(() -> malformed(Typed.quote(name) + " must be true or false"));
        return pressed
                ? Optional.of(Command.of(device, new Order.Run(name.substring(ACTIONS.length()), Map.of()), origin))
                : Optional.empty();
    }

    /** An empty payload in place of one that cannot be read. */
    private static Payload readable(byte[] payload) {
        try {
            return parse(payload);
        } catch (Rejection unreadable) {
            return Payload.getDefaultInstance();
        }
    }

    private static Payload parse(byte[] payload) {
        if (payload.length > CommandJson.MAX_BYTES) {
            throw new Rejection(Reason.TOO_LARGE, CommandJson.tooLarge().message());
        }
        try {
            return Payload.parseFrom(payload);
        } catch (InvalidProtocolBufferException e) {
            throw malformed("this is not a Sparkplug B payload");
        }
    }

    private static String name(Metric metric, LongFunction<Optional<String>> aliased) {
        Optional<String> byAlias = metric.hasAlias() ? aliased.apply(metric.getAlias()) : Optional.empty();
        if (!metric.getName().isEmpty()) {
            if (byAlias.isPresent() && !byAlias.get().equalsIgnoreCase(metric.getName())) {
                throw malformed(Typed.quote(metric.getName()) + " comes with the alias of " + byAlias.get());
            }
            return metric.getName();
        }
        if (!metric.hasAlias()) {
            throw malformed("a metric has neither a name nor an alias");
        }
        return byAlias.orElseThrow(() -> new Rejection(
                Reason.UNKNOWN_POINT,
                "this device has no metric with the alias " + Long.toUnsignedString(metric.getAlias())));
    }

    /** A metric without a value must not be read as protobuf's default, which is zero. */
    private static Value value(Metric metric, String name) {
        if (metric.getIsHistorical()) {
            throw malformed(Typed.quote(name) + " is marked historical, so it is not written");
        }
        Value value = switch (metric.getValueCase()) {
            case INT_VALUE -> Value.of((double) whole(metric.getIntValue(), metric.getDatatype()));
            case LONG_VALUE ->
                Value.of(
                        metric.getDatatype() == DataType.UInt64_VALUE
                                ? Double.parseDouble(Long.toUnsignedString(metric.getLongValue()))
                                : (double) metric.getLongValue());
            case FLOAT_VALUE -> Value.ofFloat(metric.getFloatValue());
            case DOUBLE_VALUE -> Value.of(metric.getDoubleValue());
            case BOOLEAN_VALUE -> Value.of(metric.getBooleanValue());
            case STRING_VALUE -> Value.of(metric.getStringValue());
            default -> Value.fault(Quality.INVALID);
        };
        if (metric.getIsNull() || value instanceof Value.Fault) {
            throw malformed(Typed.quote(name) + " must be a finite number, a word, true or false");
        }
        return value;
    }

    /** The wire has only an unsigned 32-bit field, and hosts differ in how far they extend a narrow type's sign. */
    private static long whole(int bits, int datatype) {
        return switch (datatype) {
            case DataType.Int8_VALUE -> bits >> 8 == 0 ? (byte) bits : bits;
            case DataType.Int16_VALUE -> bits >> 16 == 0 ? (short) bits : bits;
            case DataType.UInt8_VALUE, DataType.UInt16_VALUE, DataType.UInt32_VALUE -> Integer.toUnsignedLong(bits);
            default -> bits;
        };
    }

    private static Rejection malformed(String message) {
        return new Rejection(Reason.MALFORMED, message);
    }
}
