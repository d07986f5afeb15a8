package dev.meterwire.yaml;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Words;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Derives a JSON Schema (draft 7) from the declarations of a file's keys. It errs towards accepting, as the readers do: a
 * number may be text, an optional value may be blank, and anything may come from a {@code ${VARIABLE}}.
 */
public final class JsonSchema {
    private static final int LINE_WIDTH = 140;

    private final Map<String, Object> definitions = new TreeMap<>();

    private JsonSchema() {}

    /** The schema, as maps, lists and plain values. */
    public static Map<String, Object> of(String title, ValueType<Section> file) {
        JsonSchema builder = new JsonSchema();
        Map<String, Object> schema = object("$schema", "http://json-schema.org/draft-07/schema#", "title", title);
        schema.putAll(builder.describe(file, ""));
        schema.put("definitions", builder.definitions);
        return schema;
    }

    /** A schema as JSON text, with each part on one line if it fits. */
    public static String print(Map<String, Object> schema) {
        return print(schema, "") + "\n";
    }

    private Map<String, Object> describe(ValueType<?> type, String path) {
        Shape shape = type.shape();
        if (shape instanceof Shape.Mapping mapping) {
            return mapping(mapping, path);
        } else if (shape instanceof Shape.MapOf map) {
            return object("type", List.of("object", "null"), "additionalProperties", describe(map.value(), path));
        } else if (shape instanceof Shape.ListOf list) {
            Map<String, Object> item = define(path, describe(list.item(), path));
            return object("if", object("type", "array"), "then", object("items", item), "else", item);
        } else if (shape instanceof Shape.Either either) {
            return object("anyOf", List.of(describe(either.first(), path), describe(either.second(), path)));
        } else if (shape instanceof Shape.Choice choice) {
            return choice(choice);
        } else if (shape instanceof Shape.Whole whole) {
            return object(
                    "allOf",
                    List.of(scalar("whole", "integer", SchemaPatterns.WHOLE)),
                    "minimum",
                    whole.min(),
                    "maximum",
                    whole.max());
        } else if (shape instanceof Shape.Time) {
            return quantity("time", Quantities.NANOS.keySet());
        }
        return switch ((Shape.Simple) shape) {
            case TEXT -> define("text", anyScalar());
            case SECRET -> define("secret", anyScalar());
            case ID -> define("name", with(anyScalar(), "pattern", SchemaPatterns.orVariable(SchemaPatterns.ID)));
            case FLAG ->
                define(
                        "flag",
                        object(
                                "type",
                                List.of("boolean", "integer", "string", "null"),
                                "minimum",
                                0,
                                "maximum",
                                1,
                                "pattern",
                                SchemaPatterns.orVariable(SchemaPatterns.FLAG)));
            case NUMBER -> scalar("number", "number", SchemaPatterns.NUMBER);
            case SIZE -> quantity("size", Quantities.BYTES.keySet());
            case ANY -> object();
        };
    }

    private Map<String, Object> mapping(Shape.Mapping mapping, String path) {
        Map<String, Set<Object>> alternatives = new LinkedHashMap<>();
        addProperties(mapping.keys(), path, alternatives);
        List<Object> conditions = new ArrayList<>();
        Shape.Variants variants = mapping.variants();
        if (variants != null) {
            String selector = variants.selector().name();
            variants.keys().forEach((name, own) -> {
                addProperties(own, path, alternatives);
                Set<String> names = Key.names(mapping.keys());
                names.addAll(Key.names(own));
                conditions.add(object(
                        "if",
                                object(
                                        "required",
                                        List.of(selector),
                                        "properties",
                                        object(selector, object("const", name))),
                        "then", with(object("propertyNames", object("enum", names)), "required", required(own))));
            });
        }
        Map<String, Object> properties = new LinkedHashMap<>();
        alternatives.forEach((name, all) ->
                properties.put(name, all.size() == 1 ? all.iterator().next() : object("anyOf", all)));
        Map<String, Object> schema = object("type", List.of("object", "null"), "additionalProperties", false);
        with(schema, "required", required(mapping.keys())).put("properties", properties);
        return with(schema, "allOf", conditions);
    }

    /** Two variants may declare one name in different ways, so each name has a set of schemas. */
    private void addProperties(List<Key<?>> keys, String path, Map<String, Set<Object>> properties) {
        for (Key<?> key : keys) {
            Map<String, Object> property = object("description", description(key));
            key.defaultText()
                    .ifPresent(text -> property.put("default", typed(key.type().shape(), text)));
            Map<String, Object> type = describe(key.type(), path.isEmpty() ? key.name() : path + "." + key.name());
            // In draft 7, nothing counts beside a reference.
            property.putAll(type.containsKey("$ref") ? object("allOf", List.of(type)) : type);
            properties
                    .computeIfAbsent(key.name(), name -> new LinkedHashSet<>())
                    .add(property);
            if (key.isSecret()) {
                properties
                        .computeIfAbsent(key.name() + "_file", name -> new LinkedHashSet<>())
                        .add(object(
                                "description",
                                "A file that holds `" + key.name() + "` on one line.",
                                "type",
                                List.of("string", "null")));
            }
        }
    }

    private static String description(Key<?> key) {
        String text = key.meaning();
        if (key.type().shape() instanceof Shape.Time time) {
            text += " From " + Words.duration(time.min()) + " to " + Words.duration(time.max()) + ".";
        }
        text += key.whenAbsent().isEmpty() ? "" : " Default: " + key.whenAbsent() + ".";
        return text.replaceAll("\\[([^]]+)]\\([^)]+\\)", "$1");
    }

    /** A default as an editor should insert it. */
    private static Object typed(Shape shape, String text) {
        if (shape instanceof Shape.ListOf && text.startsWith("[")) {
            return Stream.of(text.split("[\\[\\], ]+"))
                    .filter(item -> !item.isEmpty())
                    .toList();
        } else if (text.equals("true") || text.equals("false")) {
            return Boolean.valueOf(text);
        }
        return text.matches("-?\\d{1,18}") ? Long.valueOf(text) : text;
    }

    /** A secret is never demanded, since it may stand under either of two names. */
    private static List<String> required(List<Key<?>> keys) {
        return keys.stream()
                .filter(key -> key.isRequired() && !key.isSecret())
                .map(Key::name)
                .toList();
    }

    /** The words are listed for editors to offer. The pattern takes them in any letter case. */
    private static Map<String, Object> choice(Shape.Choice choice) {
        // YAML itself makes a number of 50, and a boolean of off.
        List<Object> offered = new ArrayList<>();
        choice.words().forEach(word -> offered.add(word.matches("\\d{1,18}") ? Long.valueOf(word) : word));
        choice.words().stream()
                .filter(word -> word.length() > 1)
                .flatMap(word -> Typed.flag(word).stream())
                .distinct()
                .forEach(offered::add);
        String pattern = SchemaPatterns.orVariable(SchemaPatterns.choice(choice.words(), choice.aliases()));
        return object(
                "anyOf",
                List.of(object("enum", offered), object("type", List.of("string", "null"), "pattern", pattern)));
    }

    private Map<String, Object> scalar(String name, String type, String pattern) {
        return define(
                name, object("type", List.of(type, "string", "null"), "pattern", SchemaPatterns.orVariable(pattern)));
    }

    /** Only zero may stand without a unit. */
    private Map<String, Object> quantity(String name, Set<String> units) {
        return define(
                name,
                object(
                        "type",
                        List.of("string", "integer", "null"),
                        "minimum",
                        0,
                        "maximum",
                        0,
                        "pattern",
                        SchemaPatterns.orVariable(SchemaPatterns.quantity(units))));
    }

    private static Map<String, Object> anyScalar() {
        return object("type", List.of("string", "number", "boolean", "null"));
    }

    /** Gives a schema a name, and returns a reference to it. Another schema that wants the same name stays in place. */
    private Map<String, Object> define(String name, Map<String, Object> schema) {
        if (schema.containsKey("$ref")
                || !definitions.computeIfAbsent(name, free -> schema).equals(schema)) {
            return schema;
        }
        return object("$ref", "#/definitions/" + name);
    }

    private static Map<String, Object> with(Map<String, Object> schema, String keyword, Object value) {
        if (!(value instanceof Collection<?> items && items.isEmpty())) {
            schema.put(keyword, value);
        }
        return schema;
    }

    private static Map<String, Object> object(Object... namesAndValues) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int index = 0; index < namesAndValues.length; index += 2) {
            object.put((String) namesAndValues[index], namesAndValues[index + 1]);
        }
        return object;
    }

    private static String print(Object value, String indent) {
        String inner = indent + "  ";
        if (value instanceof Map<?, ?> map) {
            return join(
                    map.entrySet().stream()
                            .map(field -> print(field.getKey(), inner) + ": " + print(field.getValue(), inner))
                            .toList(),
                    "{",
                    "}",
                    indent);
        } else if (value instanceof Collection<?> items) {
            return join(items.stream().map(item -> print(item, inner)).toList(), "[", "]", indent);
        }
        return value instanceof String text
                ? '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"'
                : value.toString();
    }

    private static String join(List<String> parts, String open, String close, String indent) {
        String line = open + String.join(", ", parts) + close;
        boolean onlyWords = open.equals("[") && !line.contains("{");
        if (onlyWords || (!line.contains("\n") && indent.length() + line.length() <= LINE_WIDTH)) {
            return line;
        }
        return parts.stream()
                .map(part -> indent + "  " + part)
                .collect(Collectors.joining(",\n", open + "\n", "\n" + indent + close));
    }
}
