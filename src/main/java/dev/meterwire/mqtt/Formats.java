package dev.meterwire.mqtt;

import dev.meterwire.runtime.Plugins;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.util.List;

/** Every format that the agent speaks: its own, and then those of plugins by name. The first is the default. */
public final class Formats {
    private static final List<Format> ALL = Plugins.load(Format.class, Format::name);
    private static final List<String> NAMES = ALL.stream().map(Format::name).toList();

    /** A broker's {@code format}. */
    public static final Key<Format> KEY = Key.of(
                    "format",
                    ValueType.oneOf(NAMES, List.of()).map(name -> ALL.get(NAMES.indexOf(name))),
                    "The topics and payloads. Each format may add [keys of its own](configuration.md#keys-of-the-formats).")
            .orElse(NAMES.get(0));

    private Formats() {}

    public static List<Format> all() {
        return ALL;
    }

    /** A broker's section: the keys that every broker has, {@link #KEY}, and the keys of its format. */
    public static ValueType<Section> section(Key<?>... common) {
        return ValueType.variants(
                List.of(common), KEY, ALL, Format::name, format -> Key.including(format.keys(), format.options()));
    }
}
