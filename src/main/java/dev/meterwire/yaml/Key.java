package dev.meterwire.yaml;

import dev.meterwire.runtime.Secret;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One key of the configuration, declared once. Reading it, the errors, the JSON Schema and the manual's tables all follow
 * from this declaration:
 *
 * <pre>{@code
 * Key<Duration> POLL = Key.of("poll", duration("0ms", "7d"), "How often it is read.").orElse("1s");
 * Duration poll = POLL.get(device);
 * }</pre>
 */
public final class Key<T> {
    private static final String FILE_SUFFIX = "_file";

    private final String name;
    private final ValueType<T> type;
    private final String meaning;
    private final boolean required;
    private final @Nullable String defaultText;
    private final @Nullable T defaultValue;
    private final String whenAbsent;

    private Key(
            String name,
            ValueType<T> type,
            String meaning,
            boolean required,
            @Nullable String defaultText,
            String whenAbsent) {
        this.name = name;
        this.type = type;
        this.meaning = meaning;
        this.required = required;
        this.defaultText = defaultText;
        this.defaultValue = defaultText == null ? null : type.read(parse(name, defaultText));
        this.whenAbsent = whenAbsent;
    }

    /**
     * An optional key.
     *
     * @param meaning a sentence or two of Markdown, with links relative to the manual's folder
     */
    public static <T> Key<T> of(String name, ValueType<T> type, String meaning) {
        return new Key<>(name, type, meaning, false, null, "");
    }

    /** A secret, which may also stand in a file that is named by this key with {@code _file}. */
    public static Key<Secret> secret(String name, String meaning) {
        return of(name, new ValueType<>(Shape.Simple.SECRET, node -> new Secret(node.verbatim())), meaning);
    }

    /** Every name under which these keys may be written. */
    public static Set<String> names(Collection<Key<?>> keys) {
        Set<String> names = new LinkedHashSet<>();
        for (Key<?> key : keys) {
            names.add(key.name);
            if (key.isSecret()) {
                names.add(key.name + FILE_SUFFIX);
            }
        }
        return names;
    }

    /** The keys, and one that takes any value for each of the names that they lack. */
    public static List<Key<?>> including(List<Key<?>> keys, Set<String> names) {
        Set<String> declared = names(keys);
        List<Key<?>> all = new ArrayList<>(keys);
        names.stream()
                .filter(name -> !declared.contains(name))
                .sorted()
                .forEach(name -> all.add(of(name, ValueType.any(), "")));
        return all;
    }

    public Key<T> required() {
        return new Key<>(name, type, meaning, true, null, "");
    }

    /** With a default, written as in a file: {@code "30s"}, {@code "true"} or {@code "[hourly, daily]"}. */
    public Key<T> orElse(String text) {
        return new Key<>(name, type, meaning, false, text, "");
    }

    /** With words for a default that the reader works out, such as "the host name". */
    public Key<T> whenAbsent(String words) {
        return new Key<>(name, type, meaning, false, null, words);
    }

    public String name() {
        return name;
    }

    /** The value as it is written in the section, without the default. */
    public Optional<T> find(Section section) {
        if (isSecret()) {
            return section.secret(name).map(this::asValue);
        }
        return section.find(name).map(type::read);
    }

    /**
     * The value, or else the default. An optional list or mapping that is absent reads as an empty one.
     *
     * @throws ConfigException if it is wrong, or is missing and has no default
     */
    public T get(Section section) {
        return find(section).orElseGet(() -> {
            if (defaultValue != null) {
                return defaultValue;
            }
            if (!required && type.shape().hasKeys()) {
                return type.read(section.section(name).asNode());
            }
            return type.read(
                    !required && type.shape() instanceof Shape.ListOf ? section.blank() : section.require(name));
        });
    }

    /** Whether the section gives it a value. */
    public boolean isGiven(Section section) {
        return written(section).isPresent();
    }

    /** Where its value stands, for an error or a warning about it. It must be given. */
    public Node node(Section section) {
        return written(section).orElseGet(() -> section.require(name));
    }

    ValueType<T> type() {
        return type;
    }

    String meaning() {
        return meaning;
    }

    boolean isRequired() {
        return required;
    }

    boolean isSecret() {
        return type.shape() == Shape.Simple.SECRET;
    }

    Optional<String> defaultText() {
        return Optional.ofNullable(defaultText);
    }

    String whenAbsent() {
        return whenAbsent;
    }

    private Optional<Node> written(Section section) {
        return section.find(name).or(() -> isSecret() ? section.find(name + FILE_SUFFIX) : Optional.empty());
    }

    @SuppressWarnings("unchecked") // Only secret() makes a key of this shape, and its type is Secret.
    private T asValue(Secret secret) {
        return (T) secret;
    }

    private static Node parse(String name, String text) {
        return text.startsWith("[") || text.startsWith("{")
                ? YamlFile.parse(name + ": " + text, Path.of("default"), Map.of())
                        .require(name)
                : Node.of(new Location(YamlFile.DEFAULTS, 1, name), text);
    }
}
