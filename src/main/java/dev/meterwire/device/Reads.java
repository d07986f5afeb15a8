package dev.meterwire.device;

import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import io.vertx.core.Future;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/** Helpers for reading values that take several exchanges. */
public final class Reads {
    private Reads() {}

    /** Reads the parts one after another, and joins their values in that order. The first failure ends it. */
    public static <T> Future<Map<String, Value>> each(List<T> parts, Function<T, Future<Map<String, Value>>> read) {
        Map<String, Value> values = new LinkedHashMap<>();
        Future<Map<String, Value>> chain = Future.succeededFuture(values);
        for (T part : parts) {
            chain = chain.compose(earlier -> read.apply(part)).map(more -> {
                values.putAll(more);
                return values;
            });
        }
        return chain;
    }

    /** The same, for parts that are each read in their own way. */
    public static Future<Map<String, Value>> all(List<Supplier<Future<Map<String, Value>>>> parts) {
        return each(parts, Supplier::get);
    }

    /** Each of the points without a value, for one cause. */
    public static Map<String, Value> faults(List<Point> points, Quality cause) {
        Map<String, Value> values = new LinkedHashMap<>();
        points.forEach(point -> values.put(point.name(), Value.fault(cause)));
        return values;
    }
}
