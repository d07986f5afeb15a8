package dev.meterwire.event;

import java.util.Locale;

/** An enumeration whose constants users see and type in lower case. */
public interface Keyword {
    String name();

    default String keyword() {
        return name().toLowerCase(Locale.ROOT);
    }
}
