package dev.meterwire.yaml;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.config.ConfigReader;
import dev.meterwire.runtime.Words;
import dev.meterwire.testing.Generated;
import dev.meterwire.testing.Matches;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * The manual's tables of keys follow from their declarations. A mapping has a table of its own if the page has a marker
 * like {@code <!-- keys lines.devices -->} for it, and is otherwise listed in its parent's.
 */
class KeyTablesTest {
    private static final Path PAGE = Path.of("docs/configuration.md");
    private static final String TOP = "top";

    /** Documented on a page of its own. */
    private static final Set<String> ELSEWHERE = Set.of("lines.devices.profile");

    private final Map<String, StringBuilder> tables = new LinkedHashMap<>();
    private final Map<String, Key<?>> keys = new LinkedHashMap<>();

    @Test
    void theTablesAreTheDeclarations() throws IOException {
        String page = walk();

        for (Map.Entry<String, StringBuilder> table : tables.entrySet()) {
            assertThat(table.getValue()).as(table.getKey()).isNotEmpty();
            String header = table.getKey().endsWith(" variants")
                    ? "| For | Key | Values | Default | Meaning |\n|---"
                    : "| Key | Values | Default | Meaning |\n";
            page = Generated.withTable(
                    page, "keys " + table.getKey(), header + "|---|---|---|---|\n" + table.getValue());
        }
        Generated.assertCurrent(PAGE, page);
    }

    @Test
    void everyKeyHasAMeaningAndStandsInTheFullExample() throws IOException {
        walk();
        String example = Files.readString(Path.of("conf/full.yaml"));

        assertThat(keys.keySet())
                .filteredOn(path -> !keys.get(path).meaning().endsWith("."))
                .as("keys without a meaning")
                .isEmpty();
        assertThat(keys.keySet())
                .filteredOn(
                        path -> !example.matches("(?s).*\\b" + keys.get(path).name() + "(_file)?:.*"))
                .as("keys that conf/full.yaml lacks")
                .isEmpty();
    }

    private String walk() throws IOException {
        String page = Files.readString(PAGE);
        Matches.of("<!-- keys (.+) -->", page).forEach(path -> tables.put(path, new StringBuilder()));
        list(ConfigReader.FILE.shape(), "", new Row(tables.get(TOP), "", ""));
        return page;
    }

    /** Where a key's row goes, and what stands before its name. */
    private record Row(StringBuilder table, String firstCell, String prefix) {}

    private void list(Shape shape, String path, Row inParent) {
        if (shape instanceof Shape.ListOf list) {
            list(list.item().shape(), path, inParent);
        } else if (shape instanceof Shape.MapOf map) {
            list(
                    map.value().shape(),
                    path,
                    new Row(inParent.table(), inParent.firstCell(), inParent.prefix() + "NAME."));
        } else if (shape instanceof Shape.Either either) {
            list(either.first().shape(), path, inParent);
            list(either.second().shape(), path, inParent);
        } else if (shape instanceof Shape.Mapping mapping && !ELSEWHERE.contains(path)) {
            Row row = tables.containsKey(path) ? new Row(tables.get(path), "", "") : inParent;
            mapping.keys().forEach(key -> add(key, path, row));
            if (mapping.variants() != null) {
                mapping.variants()
                        .keys()
                        .forEach((name, own) -> own.forEach(key ->
                                add(key, path, new Row(tables.get(path + " variants"), "| `" + name + "` ", ""))));
            }
        }
    }

    private void add(Key<?> key, String parent, Row row) {
        String path = parent.isEmpty() ? key.name() : parent + "." + key.name();
        keys.put(path, key);
        String fallback = key.isRequired()
                ? "required"
                : key.defaultText().map(text -> "`" + text + "`").orElse(key.whenAbsent());
        row.table()
                .append("%s| `%s` | %s | %s | %s |\n"
                        .formatted(
                                row.firstCell(),
                                row.prefix() + key.name(),
                                values(key.type().shape()),
                                fallback,
                                key.meaning().replace("(configuration.md#", "(#")));
        list(key.type().shape(), path, new Row(row.table(), row.firstCell(), row.prefix() + key.name() + "."));
    }

    private static String values(Shape shape) {
        if (shape instanceof Shape.Whole whole) {
            return whole.max() == Integer.MAX_VALUE ? "whole number" : whole.min() + " to " + whole.max();
        } else if (shape instanceof Shape.Time time) {
            return "`%s` to `%s`".formatted(Words.duration(time.min()), Words.duration(time.max()));
        } else if (shape instanceof Shape.Choice choice) {
            return quoted(choice.words());
        } else if (shape instanceof Shape.ListOf list) {
            return list.item().shape() instanceof Shape.Choice choice ? "list of " + quoted(choice.words()) : "list";
        } else if (shape instanceof Shape.Either either) {
            return values(either.first().shape()) + ", or "
                    + values(either.second().shape());
        } else if (shape.hasKeys()) {
            return "keys";
        }
        return switch ((Shape.Simple) shape) {
            case TEXT -> "text";
            case ID -> "id";
            case SECRET -> "secret";
            case FLAG -> "`true`, `false`";
            case NUMBER -> "number";
            case SIZE -> "size";
            case ANY -> "";
        };
    }

    private static String quoted(List<String> words) {
        return words.stream().collect(Collectors.joining("`, `", "`", "`"));
    }
}
