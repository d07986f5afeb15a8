package dev.meterwire.yaml;

import java.util.Comparator;
import java.util.List;

/** Where a value stands: its file, its line, and its keys from the top, such as {@code lines[0].port}. */
record Location(YamlFile file, int line, String keys) {
    static final Comparator<Location> IN_READING_ORDER =
            Comparator.comparing((Location place) -> place.file().path()).thenComparingInt(Location::line);

    private static final int LONGEST_KEY = 64;

    Location key(String key, int keyLine) {
        // "password:secret", typed without its space, is one key.
        String shown = key.replaceFirst("(?s)([:=]).+", "$1...");
        shown = shown.substring(0, Math.min(shown.length(), LONGEST_KEY));
        return new Location(file, keyLine, keys.isEmpty() ? shown : keys + "." + shown);
    }

    Location item(int index, int itemLine) {
        return new Location(file, itemLine, keys + "[" + index + "]");
    }

    String describe(String message) {
        return file.path() + ":" + line + ": " + (keys.isEmpty() ? "" : keys + ": ") + message;
    }

    ConfigException error(String message) {
        return new ConfigException(List.of(new ConfigException.Mistake(this, describe(message))));
    }
}
