package dev.meterwire.yaml;

import java.nio.file.Path;
import java.util.Map;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.ReaderException;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.resolver.Resolver;

/**
 * One YAML file. Scalars stay text until a key's reader gives them a type, so {@code 010} is never octal and a
 * password keeps its leading zeros.
 */
public final class YamlFile {
    static final int MAX_DEPTH = 20;
    /** Stands for the file of a value that comes from a key's declaration. */
    static final YamlFile DEFAULTS = new YamlFile(Path.of("default"), Map.of());

    private static final int MAX_VALUES = 100_000;

    private final Path path;
    private final Map<String, String> environment;

    private YamlFile(Path path, Map<String, String> environment) {
        this.path = path;
        this.environment = environment;
    }

    /** The file's top-level keys, with {@code ${NAME}} taken from the process's environment. */
    public static Section read(Path path) {
        return read(path, System.getenv());
    }

    public static Section read(Path path, Map<String, String> environment) {
        return parse(TextFile.read(path), path, environment);
    }

    /** @param path names the text in errors, and is where relative paths start */
    public static Section parse(String text, Path path, Map<String, String> environment) {
        YamlFile file = new YamlFile(path, environment);
        return new TreeBuilder(file, MAX_VALUES).build(file.compose(text)).section();
    }

    Path path() {
        return path;
    }

    Map<String, String> environment() {
        return environment;
    }

    ConfigException error(int line, String message) {
        return new ConfigException(path + ":" + line + ": " + message);
    }

    private org.yaml.snakeyaml.nodes.Node compose(String text) {
        LoaderOptions limits = new LoaderOptions();
        limits.setNestingDepthLimit(MAX_DEPTH);
        limits.setMaxAliasesForCollections(MAX_VALUES);
        // Text pasted from a web page or a word processor brings no-break spaces, which YAML does not take for spaces.
        StreamReader reader = new StreamReader(text.replace('\u00A0', ' '));
        try {
            var parser = new CountingParser(new ParserImpl(reader, limits), MAX_VALUES, this);
            var root = new Composer(parser, new Resolver(), limits).getSingleNode();
            if (root == null) {
                throw new ConfigException(path + ": the file is empty");
            }
            return root;
        } catch (MarkedYAMLException e) {
            throw syntaxError(e, text);
        } catch (ReaderException e) {
            long line = text.chars()
                            .takeWhile(c -> c != e.getCodePoint())
                            .filter(c -> c == '\n')
                            .count()
                    + 1;
            throw error((int) line, "the character U+%04X cannot stand in a YAML file".formatted(e.getCodePoint()));
        } catch (YAMLException e) {
            boolean deep = String.valueOf(e.getMessage()).contains("Nesting");
            throw error(reader.getLine() + 1, deep ? "nested deeper than the limit of " + MAX_DEPTH : "not valid YAML");
        }
    }

    /** The parser's own message quotes the line, and its problem may quote a word of it: either could be a password. */
    private ConfigException syntaxError(MarkedYAMLException e, String text) {
        Mark mark = e.getProblemMark() != null ? e.getProblemMark() : e.getContextMark();
        int line = mark == null ? 0 : mark.getLine();
        String source = text.lines().skip(line).findFirst().orElse("");
        String problem = String.valueOf(e.getProblem());
        if (problem.contains("TAB") || source.matches(" *\t.*")) {
            return error(line + 1, "a tab stands here; YAML is indented with spaces");
        }
        if (problem.startsWith("found undefined") || source.matches("(?i).*(password|token|username).*")) {
            problem = "a value that starts with one of * & ! % @ ` { [ or holds ': ' needs 'single quotes'";
        }
        return error(line + 1, "not valid YAML: " + problem + "; check the indentation and the quotes");
    }
}
