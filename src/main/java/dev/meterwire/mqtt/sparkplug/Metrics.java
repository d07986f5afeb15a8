package dev.meterwire.mqtt.sparkplug;

import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.PropertySet;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.PropertyValue;
import org.jspecify.annotations.Nullable;

/** Values as Sparkplug metrics, still without a name or an alias. The property names are Ignition's. */
final class Metrics {
    private static final int BAD = 0;
    private static final int GOOD = 192;
    private static final int STALE = 500;

    private Metrics() {}

    /** @param sample null if the value is not known */
    static Metric.Builder birth(MetricDefinition declaration, @Nullable Sample sample, long now, BirthDetail detail) {
        boolean described = detail.compareTo(BirthDetail.NO_PROPERTIES) < 0;
        Metric.Builder metric;
        if (sample == null) {
            metric = typed(declaration, now).setIsNull(true);
            if (described) {
                quality(metric, STALE, "unknown");
            }
        } else {
            metric = data(declaration, sample, described);
        }
        if (described) {
            describe(metric.getPropertiesBuilder(), declaration, detail == BirthDetail.WHOLE);
        }
        return metric;
    }

    private static void describe(PropertySet.Builder properties, MetricDefinition declaration, boolean documented) {
        Point point = declaration.point();
        properties.addKeys("readOnly").addValues(property(DataType.Boolean).setBooleanValue(!declaration.writable()));
        text(properties, "engUnit", point.unit());
        bound(properties, "engLow", point.min());
        bound(properties, "engHigh", point.max());
        text(properties, "choices", String.join(",", point.choices()));
        if (point.counter() != null) {
            properties.addKeys("counter").addValues(property(DataType.Boolean).setBooleanValue(true));
            bound(properties, "rollover", point.counter().span());
        }
        text(properties, "documentation", documented ? point.description() : "");
    }

    /**
     * The datatype, which the specification advises leaving out of data, stays in: decoders that keep no births cannot
     * read a value without it.
     *
     * @param sayGood whether to state a good quality, which otherwise goes without saying
     */
    static Metric.Builder data(MetricDefinition declaration, Sample sample, boolean sayGood) {
        Metric.Builder metric = typed(declaration, sample.ts());
        Value value = declaration.fits(sample.value()) ? sample.value() : Value.fault(Quality.INVALID);
        if (value instanceof Value.Fault) {
            metric.setIsNull(true);
        } else if (value instanceof Value.Text text) {
            metric.setStringValue(text.value());
        } else if (value instanceof Value.Flag flag) {
            metric.setBooleanValue(flag.value());
        } else if (declaration.type() == DataType.Int64) {
            metric.setLongValue((long) value.number().orElseThrow());
        } else {
            metric.setDoubleValue(value.number().orElseThrow());
        }
        if (sayGood || value.quality() != Quality.GOOD) {
            quality(metric, code(value.quality()), value.quality().keyword());
        }
        return metric;
    }

    /** Only three codes are allowed. A substituted constant was not measured, so it is not called good. */
    private static int code(Quality quality) {
        return switch (quality) {
            case GOOD -> GOOD;
            case SUBSTITUTED -> STALE;
            case NOT_MEASURING, SENSOR_FAULT, DEVICE_FAULT, INVALID -> BAD;
        };
    }

    private static Metric.Builder typed(MetricDefinition declaration, long ts) {
        return Metric.newBuilder()
                .setTimestamp(ts)
                .setDatatype(declaration.type().getNumber());
    }

    private static void quality(Metric.Builder metric, int code, String reason) {
        PropertySet.Builder properties = metric.getPropertiesBuilder();
        properties.addKeys("Quality").addValues(property(DataType.Int32).setIntValue(code));
        text(properties, "qualityReason", reason);
    }

    private static void text(PropertySet.Builder properties, String key, String text) {
        if (!text.isEmpty()) {
            properties.addKeys(key).addValues(property(DataType.String).setStringValue(text));
        }
    }

    private static void bound(PropertySet.Builder properties, String key, double bound) {
        if (Double.isFinite(bound)) {
            properties.addKeys(key).addValues(property(DataType.Double).setDoubleValue(bound));
        }
    }

    private static PropertyValue.Builder property(DataType type) {
        return PropertyValue.newBuilder().setType(type.getNumber());
    }
}
