package dev.meterwire.yaml;

import dev.meterwire.event.Keyword;
import dev.meterwire.event.Point;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Words;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A YAML value that knows where it stands. Each reader returns a typed value or throws {@link ConfigException}. */
public final class Node {
    private static final Pattern VARIABLE = Pattern.compile("\\$(\\$?)\\{([A-Za-z_]\\w*)(?::-([^}]*))?}");
    private static final Pattern WHOLE = Pattern.compile("[+-]?\\d{1,18}");
    private static final Pattern HEX = Pattern.compile("(?i)0x([0-9a-f]{1,15})|([0-9a-f]{1,15})h");

    private final Location place;
    private final @Nullable String scalar;
    private final @Nullable List<Node> items;
    private final @Nullable Section mapping;
    private String fileContent = "";

    private Node(Location place, @Nullable String scalar, @Nullable List<Node> items, @Nullable Section mapping) {
        this.place = place;
        this.scalar = scalar;
        this.items = items;
        this.mapping = mapping;
    }

    static Node of(Location place, String scalar) {
        return new Node(place, scalar, null, null);
    }

    static Node of(Location place, List<Node> items) {
        return new Node(place, null, List.copyOf(items), null);
    }

    static Node of(Location place, Section mapping) {
        return new Node(place, null, null, mapping);
    }

    static Node blank(Location place) {
        return new Node(place, null, null, null);
    }

    public boolean isScalar() {
        return scalar != null;
    }

    public boolean isSection() {
        return mapping != null;
    }

    boolean isBlank() {
        return scalar == null && items == null && mapping == null;
    }

    public int line() {
        return place.line();
    }

    public Section section() {
        if (mapping == null) {
            throw error("expected keys with values, each as 'key: value'");
        }
        return mapping;
    }

    /** The items of a list. A single value is a list of one. */
    public List<Node> list() {
        return items != null ? items : isBlank() ? List.of() : List.of(this);
    }

    /** The text, with variables from the environment filled in and no white space around it. */
    public String text() {
        return Typed.clean(verbatim());
    }

    /** The text in lower case. */
    public String word() {
        return text().toLowerCase(Locale.ROOT);
    }

    /** One of the given words, typed in any letter case. */
    public String oneOf(Collection<String> words) {
        String typed = text();
        return words.stream()
                .filter(typed::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(() -> expected("one of " + String.join(", ", words)));
    }

    public <E extends Enum<E> & Keyword> E keyword(Class<E> type) {
        List<E> constants = List.of(type.getEnumConstants());
        List<String> words =
                constants.stream().map(constant -> constant.keyword()).toList();
        return constants.get(words.indexOf(oneOf(words)));
    }

    public boolean flag() {
        return Typed.flag(text()).orElseThrow(() -> expected("true or false"));
    }

    /** Decimal, even with leading zeros; or hexadecimal as {@code 0x1F} or {@code 1Fh}. */
    public int integer(int min, int max) {
        String text = text();
        Matcher hex = HEX.matcher(text);
        long number;
        if (WHOLE.matcher(text).matches()) {
            number = Long.parseLong(text);
        } else if (hex.matches()) {
            number = Long.parseLong(hex.group(1) != null ? hex.group(1) : hex.group(2), 16);
        } else {
            number = Long.MIN_VALUE;
        }
        if (number < min || number > max) {
            throw expected("a whole number from " + min + " to " + max);
        }
        return (int) number;
    }

    public double number() {
        return Typed.number(text(), "").orElseThrow(() -> expected("a number"));
    }

    /** The value as a point would take it in a command. */
    public Value valueOf(Point point) {
        try {
            return point.accept(Value.of(text()));
        } catch (Rejection rejection) {
            throw error(rejection.outcome().message());
        }
    }

    public Duration duration(Duration min, Duration max) {
        Duration duration =
                Quantities.duration(text()).orElseThrow(() -> expected("a time with its unit, like 200ms, 30s or 5m"));
        if (duration.compareTo(min) < 0 || duration.compareTo(max) > 0) {
            throw expected("a time from " + Words.duration(min) + " to " + Words.duration(max));
        }
        return duration;
    }

    /** A size in bytes. */
    public long size() {
        return Quantities.size(text()).orElseThrow(() -> expected("a size with its unit, like 500MB or 1GB"));
    }

    /** A path; a relative one starts at this file's folder. */
    public Path path() {
        try {
            return place.file().path().toAbsolutePath().resolveSibling(text()).normalize();
        } catch (InvalidPathException e) {
            throw expected("a path");
        }
    }

    /** The content of the text file that this value names. */
    public String fileText() {
        Path path = path();
        try {
            fileContent = TextFile.read(path);
            return fileContent;
        } catch (ConfigException e) {
            throw error(Words.cause(e));
        }
    }

    /** The YAML file that this value names. */
    public Section fileSection() {
        return YamlFile.parse(fileText(), path(), place.file().environment());
    }

    public ConfigException error(String message) {
        return place.error(message);
    }

    /** The message, after the file, line and keys of this value. */
    public String describe(String message) {
        return place.describe(message);
    }

    /** An error that says what should stand here, and quotes what does. Not for secrets. */
    public ConfigException expected(String what) {
        return error("expected " + what + ", not " + Typed.quote(text()));
    }

    String verbatim() {
        if (scalar == null) {
            throw error(isBlank() ? "a value is missing" : "expected a single value, not a list or keys");
        }
        return scalar.contains("${")
                ? VARIABLE.matcher(scalar).replaceAll(match -> Matcher.quoteReplacement(expand(match)))
                : scalar;
    }

    void appendTo(StringBuilder content) {
        if (mapping != null) {
            mapping.appendTo(content);
        } else if (items != null) {
            items.forEach(item -> item.appendTo(content.append('-')));
        } else if (scalar != null) {
            content.append(scalar.length()).append('"').append(scalar).append(fileContent);
        }
    }

    private String expand(MatchResult variable) {
        if (!variable.group(1).isEmpty()) {
            return variable.group().substring(1);
        }
        String value = place.file().environment().getOrDefault(variable.group(2), variable.group(3));
        if (value == null) {
            throw error("the environment variable " + variable.group(2) + " is not set");
        }
        return value;
    }
}
