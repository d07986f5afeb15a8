package dev.meterwire.event;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An immutable, ordered map, far lighter than a {@code LinkedHashMap} while it is small. Each device's last reading lives
 * until its next, so the size of this map decides how much the garbage collector must copy.
 */
final class ArrayMap<V> extends AbstractMap<String, V> {
    /** A lookup searches the keys in turn, which suits no more than this. A larger map has an index. */
    static final int LARGEST_SEARCHED = 48;

    private final List<String> keys;
    private final List<V> values;
    private final @Nullable Map<String, Integer> positions;

    ArrayMap(Map<String, V> source) {
        this.keys = new ArrayList<>(source.keySet());
        this.values = new ArrayList<>(source.values());
        this.positions = keys.size() > LARGEST_SEARCHED ? positionsOf(keys) : null;
    }

    @Override
    public int size() {
        return keys.size();
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
        return indexOf(key) >= 0;
    }

    @Override
    public @Nullable V get(@Nullable Object key) {
        int index = indexOf(key);
        return index < 0 ? null : values.get(index);
    }

    @Override
    public void forEach(BiConsumer<? super String, ? super V> action) {
        for (int index = 0; index < keys.size(); index++) {
            action.accept(keys.get(index), values.get(index));
        }
    }

    @Override
    public Collection<V> values() {
        return Collections.unmodifiableList(values);
    }

    @Override
    public Set<Entry<String, V>> entrySet() {
        return new AbstractSet<>() {
            @Override
            public int size() {
                return keys.size();
            }

            @Override
            public Iterator<Entry<String, V>> iterator() {
                return new Iterator<>() {
                    private final Iterator<String> key = keys.iterator();
                    private final Iterator<V> value = values.iterator();

                    @Override
                    public boolean hasNext() {
                        return key.hasNext();
                    }

                    @Override
                    public Entry<String, V> next() {
                        return new SimpleImmutableEntry<>(key.next(), value.next());
                    }
                };
            }
        };
    }

    private int indexOf(@Nullable Object key) {
        return positions == null ? keys.indexOf(key) : positions.getOrDefault(key, -1);
    }

    private static Map<String, Integer> positionsOf(List<String> keys) {
        Map<String, Integer> positions = new HashMap<>(2 * keys.size());
        keys.forEach(key -> positions.put(key, positions.size()));
        return positions;
    }
}
