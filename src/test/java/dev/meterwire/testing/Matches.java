package dev.meterwire.testing;

import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Picking things out of a document. */
public final class Matches {
    private Matches() {}

    /** The first group of every match. */
    public static Set<String> of(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .collect(Collectors.toSet());
    }
}
