package dev.meterwire.yaml;

import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The schema's regular expressions. They keep to what JavaScript, Go and Python share: no flags and no Unicode classes. */
final class SchemaPatterns {
    static final String WHOLE = "[+-]?\\d+|0[xX][0-9a-fA-F]+|[0-9a-fA-F]+[hH]";
    static final String NUMBER = "[+\u2212-]?(\\d+[.,]?\\d*|[.,]\\d+)([eE][+-]?\\d+)?";
    static final String ID = "([\\w.-]|[^\\x00-\\x7F]){1,64}";
    static final String FLAG = choice(List.of("true", "false", "on", "off", "yes", "no", "1", "0"), List.of());

    private SchemaPatterns() {}

    /** The whole value matches, or it holds a variable, which only the agent can fill in. */
    static String orVariable(String pattern) {
        return "^\\s*(" + pattern + ")\\s*$|\\$\\{";
    }

    static String quantity(Collection<String> units) {
        return "0+|(\\d+([.,]\\d+)?|[.,]\\d+)\\s*("
                + choice(units.stream().sorted().toList(), List.of()) + ")";
    }

    /** Where a choice has aliases, its punctuation is loose too: RRG-12 is rrg12. */
    static String choice(List<String> words, List<String> aliases) {
        return Stream.concat(words.stream(), aliases.stream())
                .map(word -> aliases.isEmpty()
                        ? anyCase(word)
                        : Stream.of(word.split("[^\\p{L}\\d]+|(?<=\\p{L})(?=\\d)"))
                                .map(SchemaPatterns::anyCase)
                                .collect(Collectors.joining("[ _.-]?")))
                .distinct()
                .collect(Collectors.joining("|"));
    }

    private static String anyCase(String word) {
        return word.codePoints().mapToObj(SchemaPatterns::anyCase).collect(Collectors.joining());
    }

    private static String anyCase(int character) {
        String upper = Character.toString(Character.toUpperCase(character));
        String lower = Character.toString(Character.toLowerCase(character));
        if (!upper.equals(lower)) {
            return "[" + upper + lower + "]";
        }
        return "\\^$.|?*+()[]{}".contains(lower) ? "\\" + lower : lower;
    }
}
