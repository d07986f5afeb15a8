package dev.meterwire.yaml;

import dev.meterwire.event.Ids;
import dev.meterwire.event.Keyword;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** The type and range of a {@link Key}'s value: how it is read, and how the schema describes it. */
public final class ValueType<T> {
    private final Shape shape;
    private final Function<Node, T> reader;

    ValueType(Shape shape, Function<Node, T> reader) {
        this.shape = shape;
        this.reader = reader;
    }

    public static ValueType<String> text() {
        return text(Node::text);
    }

    /** A single value with a syntax of its own, such as a URL. */
    public static <T> ValueType<T> text(Function<Node, T> reader) {
        return new ValueType<>(Shape.Simple.TEXT, reader);
    }

    /** A name that is safe in a topic. */
    public static ValueType<String> id() {
        return new ValueType<>(Shape.Simple.ID, node -> {
            if (!Ids.isSafe(node.text())) {
                throw node.expected("an id that is safe in a topic: " + Ids.RULE);
            }
            return node.text();
        });
    }

    public static ValueType<Boolean> flag() {
        return new ValueType<>(Shape.Simple.FLAG, Node::flag);
    }

    public static ValueType<Integer> integer(int min, int max) {
        return new ValueType<>(new Shape.Whole(min, max), node -> node.integer(min, max));
    }

    public static ValueType<Double> number() {
        return new ValueType<>(Shape.Simple.NUMBER, Node::number);
    }

    /** A time between two bounds, which are written as in a file: {@code duration("100ms", "1h")}. */
    public static ValueType<Duration> duration(String min, String max) {
        Shape.Time range = new Shape.Time(
                Quantities.duration(min).orElseThrow(), Quantities.duration(max).orElseThrow());
        return new ValueType<>(range, node -> node.duration(range.min(), range.max()));
    }

    /** A size in bytes. */
    public static ValueType<Long> size() {
        return new ValueType<>(Shape.Simple.SIZE, Node::size);
    }

    public static ValueType<Path> path() {
        return text(Node::path);
    }

    public static ValueType<String> oneOf(String... words) {
        return oneOf(List.of(words), List.of());
    }

    /** @param aliases other spellings for the schema to accept; {@link #readBy} gives them their meaning */
    public static ValueType<String> oneOf(List<String> words, List<String> aliases) {
        return new ValueType<>(new Shape.Choice(words, aliases), node -> node.oneOf(words));
    }

    public static <E extends Enum<E> & Keyword> ValueType<E> keyword(Class<E> type) {
        List<String> words = Stream.of(type.getEnumConstants())
                .map(constant -> constant.keyword())
                .toList();
        return oneOf(words, List.of()).readBy(node -> node.keyword(type));
    }

    /** Anything at all, for a value whose form depends on other values. */
    public static ValueType<Node> any() {
        return new ValueType<>(Shape.Simple.ANY, node -> node);
    }

    /** A list. A single value is a list of one. */
    public static <T> ValueType<List<T>> listOf(ValueType<T> item) {
        return new ValueType<>(new Shape.ListOf(item), node -> Mistakes.each(node.list(), item::read));
    }

    /** A list of at most that many entries. They have this type in the schema, but are left for another reader to read. */
    public static ValueType<List<Node>> entries(ValueType<?> entry, int limit) {
        return listOf(entry).readBy(list -> {
            if (list.list().size() > limit) {
                throw list.error("more entries than the limit of " + limit);
            }
            return list.list();
        });
    }

    /** A mapping whose keys the user names, such as the names of points. It keeps the file's order. */
    public static <T> ValueType<Map<String, T>> mapOf(ValueType<T> value) {
        return new ValueType<>(new Shape.MapOf(value), node -> {
            Map<String, T> values = new LinkedHashMap<>();
            Mistakes.each(
                            node.section().entries().entrySet(),
                            entry -> Map.entry(entry.getKey(), value.read(entry.getValue())))
                    .forEach(entry -> values.put(entry.getKey(), entry.getValue()));
            return Collections.unmodifiableMap(values);
        });
    }

    /** The first type if the value fits it, and otherwise the second, whose error is the one shown. */
    public static <T> ValueType<T> either(ValueType<? extends T> first, ValueType<? extends T> second) {
        Shape.Either shape = new Shape.Either(first, second);
        return new ValueType<>(shape, node -> {
            ValueType<?> meant = shape.meantBy(node);
            if (meant != null) {
                return first.equals(meant) ? first.read(node) : second.read(node);
            }
            try {
                return first.read(node);
            } catch (ConfigException notTheFirst) {
                return second.read(node);
            }
        });
    }

    /** A mapping with these keys. Reading it refuses any other key. */
    public static ValueType<Section> section(Key<?>... keys) {
        return section(List.of(keys));
    }

    public static ValueType<Section> section(List<Key<?>> keys) {
        return of(new Shape.Mapping(List.copyOf(keys), null));
    }

    /**
     * A mapping in which one key selects some of the others, as a device's {@code model} does.
     *
     * @param keys those that every variant has; the selector is added if it is not among them
     */
    public static <V> ValueType<Section> variants(
            List<Key<?>> keys,
            Key<V> selector,
            Collection<V> variants,
            Function<V, String> name,
            Function<V, List<Key<?>>> ownKeys) {
        List<Key<?>> common = new ArrayList<>(keys);
        if (!common.contains(selector)) {
            common.add(0, selector);
        }
        Map<String, List<Key<?>>> own = new LinkedHashMap<>();
        variants.forEach(variant -> own.put(name.apply(variant), ownKeys.apply(variant)));
        return of(new Shape.Mapping(
                common, new Shape.Variants(selector, section -> name.apply(selector.get(section)), own)));
    }

    private static ValueType<Section> of(Shape.Mapping shape) {
        return new ValueType<>(shape, node -> node.section().allow(Key.names(shape.keysOf(node.section()))));
    }

    /** The same type, with its value converted. */
    public <R> ValueType<R> map(Function<T, R> conversion) {
        return readBy(node -> conversion.apply(read(node)));
    }

    /** The same type in the schema, but read in another way. The reader may run twice, so it must change nothing. */
    public <R> ValueType<R> readBy(Function<Node, R> other) {
        return new ValueType<>(shape, other);
    }

    /** @throws ConfigException if the value is not of this type */
    public T read(Node node) {
        return reader.apply(node);
    }

    Shape shape() {
        return shape;
    }
}
