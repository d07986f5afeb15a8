package dev.meterwire.yaml;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A file that the user must correct. The message has a line for each mistake, saying where, and what would be right. */
public final class ConfigException extends RuntimeException {
    /** @param place null if the mistake concerns no particular value */
    record Mistake(@Nullable Location place, String text) {}

    private static final int MOST_SHOWN = 100;

    private final transient List<Mistake> mistakes;

    public ConfigException(String message) {
        this(List.of(new Mistake(null, message)));
    }

    ConfigException(List<Mistake> mistakes) {
        super(String.join("\n", shown(mistakes)), null, false, false);
        this.mistakes = List.copyOf(mistakes);
    }

    /** The message, as one entry for each mistake. */
    public List<String> messages() {
        return shown(mistakes);
    }

    List<Mistake> mistakes() {
        return mistakes;
    }

    private static List<String> shown(List<Mistake> mistakes) {
        List<String> texts =
                mistakes.stream().limit(MOST_SHOWN).map(Mistake::text).collect(Collectors.toList());
        if (mistakes.size() > MOST_SHOWN) {
            texts.add("and " + (mistakes.size() - MOST_SHOWN) + " more mistakes");
        }
        return texts;
    }
}
