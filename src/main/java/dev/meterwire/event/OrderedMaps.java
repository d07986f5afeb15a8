package dev.meterwire.event;

import java.util.Map;

/** Immutable copies that, unlike {@link Map#copyOf}, keep the order of their source. */
final class OrderedMaps {
    private OrderedMaps() {}

    static <V> Map<String, V> copyOf(Map<String, V> source) {
        if (source instanceof ArrayMap) {
            return source;
        }
        return source.isEmpty() ? Map.of() : new ArrayMap<>(source);
    }
}
