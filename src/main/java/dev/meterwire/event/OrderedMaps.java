package dev.meterwire.event;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** Immutable copies that, unlike {@link Map#copyOf}, keep the order of their source. */
final class OrderedMaps {
    private OrderedMaps() {}

    static <V> Map<String, V> copyOf(Map<String, V> source) {
        if (source instanceof ArrayMap) {
            return source;
        }
        if (source.isEmpty()) {
            return Map.of();
        }
        return source.size() <= ArrayMap.LARGEST
                ? new ArrayMap<>(source)
                : Collections.unmodifiableMap(new LinkedHashMap<>(source));
    }
}
