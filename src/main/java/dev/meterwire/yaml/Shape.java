package dev.meterwire.yaml;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a {@link ValueType} looks like in a file, as the schema and the manual describe it. */
sealed interface Shape {
    enum Simple implements Shape {
        TEXT,
        ID,
        SECRET,
        FLAG,
        NUMBER,
        SIZE,
        ANY
    }

    record Whole(int min, int max) implements Shape {}

    record Time(Duration min, Duration max) implements Shape {}

    /** @param aliases other spellings that are accepted, but not offered */
    record Choice(List<String> words, List<String> aliases) implements Shape {}

    record ListOf(ValueType<?> item) implements Shape {}

    /** A mapping whose keys the user names. */
    record MapOf(ValueType<?> value) implements Shape {}

    record Either(ValueType<?> first, ValueType<?> second) implements Shape {
        /** The alternative that the node's form selects, or null if only reading it can tell. */
        @Nullable
        ValueType<?> meantBy(Node node) {
            boolean firstHasKeys = first.shape().hasKeys();
            if (firstHasKeys == second.shape().hasKeys()) {
                return null;
            }
            return node.isSection() == firstHasKeys ? first : second;
        }
    }

    /** A mapping with declared keys, and perhaps more that depend on one of them, as a device's do on its model. */
    record Mapping(List<Key<?>> keys, @Nullable Variants variants) implements Shape {
        /** The keys that this section may have. Until its variant is known, those of any variant may stand in it. */
        List<Key<?>> keysOf(Section section) {
            if (variants == null) {
                return keys;
            }
            List<Key<?>> all = new ArrayList<>(keys);
            Optional<String> chosen =
                    new Mistakes().attempt(() -> variants.chosen().apply(section));
            variants.keys().forEach((name, own) -> {
                if (chosen.isEmpty()) {
                    all.addAll(Key.including(List.of(), Key.names(own)));
                } else if (chosen.get().equals(name)) {
                    all.addAll(own);
                }
            });
            return all;
        }
    }

    record Variants(Key<?> selector, Function<Section, String> chosen, Map<String, List<Key<?>>> keys) {}

    default boolean hasKeys() {
        return this instanceof Mapping || this instanceof MapOf;
    }
}
