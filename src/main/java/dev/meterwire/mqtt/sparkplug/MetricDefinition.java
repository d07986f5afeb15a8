package dev.meterwire.mqtt.sparkplug;

import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;

/** A metric as a birth declares it. */
record MetricDefinition(String name, Point point, boolean writable) {
    static MetricDefinition readOnly(Point point) {
        return new MetricDefinition(point.name(), point, false);
    }

    static MetricDefinition writable(Point point) {
        return new MetricDefinition(point.name(), point, true);
    }

    /** For a value that no point describes, such as a serial number. */
    static MetricDefinition describing(Sample sample) {
        if (sample.value() instanceof Value.Text) {
            return readOnly(Point.text(sample.name(), ""));
        }
        return readOnly(
                sample.value() instanceof Value.Flag
                        ? Point.flag(sample.name(), "")
                        : Point.number(sample.name(), "", ""));
    }

    DataType type() {
        return switch (point.type()) {
            case NUMBER -> DataType.Double;
            case INTEGER -> DataType.Int64;
            case BOOLEAN -> DataType.Boolean;
            case ENUM, STRING -> DataType.String;
        };
    }

    /** Whether the type can carry the value unchanged. */
    boolean fits(Value value) {
        return value instanceof Value.Fault
                || switch (point.type()) {
                    case NUMBER -> value.number().isPresent();
                    case INTEGER -> value.number().stream().anyMatch(n -> n == Math.rint(n) && Math.abs(n) < 0x1p63);
                    case BOOLEAN -> value instanceof Value.Flag;
                    case ENUM, STRING -> value instanceof Value.Text;
                };
    }
}
