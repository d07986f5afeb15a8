package dev.meterwire.mqtt;

import dev.meterwire.mqtt.json.JsonFormat;
import dev.meterwire.mqtt.sparkplug.SparkplugFormat;
import dev.meterwire.mqtt.thingsboard.ThingsBoardFormat;
import java.util.List;

/** Every format that the agent speaks. The first is the default. */
public final class Formats {
    private static final List<Format> ALL = List.of(new JsonFormat(), new SparkplugFormat(), new ThingsBoardFormat());

    private Formats() {}

    public static List<Format> all() {
        return ALL;
    }
}
