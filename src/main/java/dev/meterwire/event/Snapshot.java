package dev.meterwire.event;

import java.util.Map;

/** Values that are not measurements, of which only the newest matter. */
public record Snapshot(String device, Kind kind, long ts, Map<String, Value> values) implements DeviceEvent {
    public enum Kind implements Keyword {
        SETTINGS,
        DIAGNOSTICS,
        ARCHIVE_PROGRESS
    }

    public Snapshot {
        values = OrderedMaps.copyOf(values);
    }
}
