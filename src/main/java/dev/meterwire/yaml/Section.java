package dev.meterwire.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.meterwire.runtime.Secret;
import dev.meterwire.runtime.Words;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;

/** A YAML mapping. Its keys are in lower case. */
public final class Section {
    private final Location place;
    private final Map<String, Node> entries;

    Section(Location place, Map<String, Node> entries) {
        this.place = place;
        this.entries = Collections.unmodifiableMap(entries);
    }

    /** Refuses any other key, and suggests the nearest of these. */
    public Section allow(Collection<String> known) {
        Mistakes mistakes = new Mistakes();
        entries.forEach((key, node) -> mistakes.check(() -> {
            if (!known.contains(key)) {
                throw node.error("unknown key" + Words.suggestion(key, known));
            }
        }));
        mistakes.throwIfAny();
        return this;
    }

    public Section allow(String... known) {
        return allow(List.of(known));
    }

    /** Empty if the key is absent, or has nothing after it. */
    public Optional<Node> find(String key) {
        return Optional.ofNullable(entries.get(key)).filter(node -> !node.isBlank());
    }

    public Node require(String key) {
        return find(key).orElseThrow(() -> missing(key));
    }

    /** The mapping under the key; an empty one if it is absent. */
    public Section section(String key) {
        return find(key).map(Node::section).orElseGet(() -> new Section(place.key(key, place.line()), Map.of()));
    }

    /** Whether the key is written, even with nothing after it. */
    public boolean has(String key) {
        return entries.containsKey(key);
    }

    public Map<String, Node> entries() {
        return entries;
    }

    /** The secret given under the key, or in the file named under {@code key_file}. */
    public Optional<Secret> secret(String key) {
        Optional<Node> file = find(key + "_file");
        if (file.isEmpty()) {
            if (has(key) && find(key).isEmpty()) {
                throw requireNonNull(entries.get(key))
                        .error("it is empty; a value that starts with # or & needs 'single quotes'");
            }
            return find(key).map(node -> new Secret(node.verbatim()));
        }
        if (find(key).isPresent()) {
            throw file.get().error("give either " + key + " or " + key + "_file, not both");
        }
        String secret = file.get().fileText().replaceFirst("\n+$", "");
        if (secret.isEmpty() || secret.contains("\n")) {
            throw file.get().error("the file must hold the secret on one line");
        }
        return Optional.of(new Secret(secret));
    }

    /** Changes when any value here changes, or any file that was read through one. Reveals none of them. */
    public String fingerprint() {
        StringBuilder content = new StringBuilder();
        appendTo(content);
        return UUID.nameUUIDFromBytes(content.toString().getBytes(UTF_8)).toString();
    }

    public ConfigException error(String message) {
        return place.error(message);
    }

    /** The message, after the file, line and keys of this section. */
    public String describe(String message) {
        return place.describe(message);
    }

    /** This mapping as a value, for {@link ValueType#read}. */
    public Node asNode() {
        return Node.of(place, this);
    }

    ConfigException missing(String key) {
        return error("'" + key + "' is missing");
    }

    Node blank() {
        return Node.blank(place);
    }

    void appendTo(StringBuilder content) {
        content.append('{');
        new TreeMap<>(entries)
                .forEach((key, node) -> node.appendTo(content.append(key).append(':')));
        content.append('}');
    }
}
