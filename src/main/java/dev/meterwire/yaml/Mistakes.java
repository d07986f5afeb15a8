package dev.meterwire.yaml;

import dev.meterwire.yaml.ConfigException.Mistake;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Collects the mistakes in the independent parts of a file, so that the user sees them all at once. */
public final class Mistakes {
    private final Map<String, Mistake> found = new LinkedHashMap<>();
    private final Set<Location> places = new HashSet<>();

    /** Reads every item, even after one has failed, and then throws the mistakes of all. */
    public static <T, R> List<R> each(Collection<T> items, Function<T, R> reader) {
        Mistakes mistakes = new Mistakes();
        List<R> results = new ArrayList<>();
        items.forEach(item -> mistakes.attempt(() -> reader.apply(item)).ifPresent(results::add));
        mistakes.throwIfAny();
        return List.copyOf(results);
    }

    /**
     * Reads a whole file. If the reader fails, every value in the file is also checked against its key's declaration,
     * which finds the mistakes that the reader did not reach.
     */
    public static <R> R inFile(Section file, ValueType<Section> type, Function<Section, R> reader) {
        Mistakes mistakes = new Mistakes();
        mistakes.check(() -> type.read(file.asNode()));
        Optional<R> result = mistakes.attempt(() -> reader.apply(file));
        if (!mistakes.found.isEmpty()) {
            mistakes.search(file.asNode(), type);
        }
        mistakes.throwIfAny();
        return result.orElseThrow();
    }

    /** The part's result. It is empty if the part has a mistake, which is kept, or gives null. */
    public <T> Optional<T> attempt(Supplier<@Nullable T> part) {
        try {
            return Optional.ofNullable(part.get());
        } catch (ConfigException e) {
            e.mistakes().forEach(this::add);
            return Optional.empty();
        }
    }

    /** Runs a check, and keeps its mistake if it finds one. */
    public void check(Runnable part) {
        try {
            part.run();
        } catch (ConfigException e) {
            e.mistakes().forEach(this::add);
        }
    }

    /** Throws all that were kept, in the order of their files and lines. */
    public void throwIfAny() {
        if (!found.isEmpty()) {
            throw new ConfigException(found.values().stream()
                    .sorted(Comparator.comparing(Mistake::place, Comparator.nullsFirst(Location.IN_READING_ORDER)))
                    .toList());
        }
    }

    private void add(Mistake mistake) {
        found.putIfAbsent(mistake.text(), mistake);
        if (mistake.place() != null) {
            places.add(mistake.place());
        }
    }

    private void search(Node node, ValueType<?> type) {
        if (type.shape() instanceof Shape.Either either) {
            ValueType<?> meant = either.meantBy(node);
            if (meant != null) {
                search(node, meant);
                return;
            }
        }
        if (type.shape() instanceof Shape.ListOf list) {
            node.list().forEach(item -> search(item, list.item()));
        } else if (type.shape() instanceof Shape.MapOf map && node.isSection()) {
            node.section().entries().values().stream()
                    .filter(value -> !value.isBlank())
                    .forEach(value -> search(value, map.value()));
        } else if (type.shape() instanceof Shape.Mapping mapping && node.isSection()) {
            search(node.section(), mapping.keysOf(node.section()));
        } else {
            checkOnce(() -> type.read(node));
        }
    }

    private void search(Section section, List<Key<?>> keys) {
        Set<String> names = Key.names(keys);
        checkOnce(() -> section.allow(names));
        // A key that seems to be missing is usually the mistyped one.
        boolean allKnown = names.containsAll(section.entries().keySet());
        for (Key<?> key : keys) {
            if (key.isSecret()) {
                checkOnce(() -> key.find(section));
            } else {
                section.find(key.name()).ifPresent(node -> search(node, key.type()));
            }
            if (key.isRequired() && !key.isGiven(section)) {
                Mistake missing = section.missing(key.name()).mistakes().get(0);
                if (allKnown) {
                    add(missing);
                } else {
                    found.remove(missing.text());
                }
            }
        }
    }

    /** A reader knows more than a declaration, so where both object to a value, only the reader's words are kept. */
    private void checkOnce(Runnable part) {
        try {
            part.run();
        } catch (ConfigException e) {
            e.mistakes().stream()
                    .filter(mistake -> !places.contains(mistake.place()))
                    .forEach(this::add);
        }
    }
}
