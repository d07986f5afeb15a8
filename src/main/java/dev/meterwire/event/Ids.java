package dev.meterwire.event;

import java.util.regex.Pattern;

/** The ids of agents, lines, brokers and devices stand in topics, paths and logs, so they are kept plain. */
public final class Ids {
    public static final String RULE = "up to 64 letters, digits, '_', '-' or '.'";

    private static final Pattern SAFE = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.-]{0,63}");

    private Ids() {}

    public static boolean isSafe(String id) {
        return SAFE.matcher(id).matches();
    }
}
