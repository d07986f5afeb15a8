package dev.meterwire.device.azhk3122;

import dev.meterwire.event.Action;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The readings and settings of one variant. They are worked out once, and shared by all such analyzers. */
record Layout(Readings readings, List<Setting> settings, List<SettingsRange> ranges, Description description) {
    private record Key(Variant variant, String conductivityUnit) {}

    private static final Map<Key, Layout> SHARED = new ConcurrentHashMap<>();

    /** @param conductivityUnit empty if it is not known */
    static Layout of(Variant variant, String conductivityUnit) {
        return SHARED.computeIfAbsent(new Key(variant, conductivityUnit), Layout::build);
    }

    private static Layout build(Key key) {
        Readings readings = new Readings(key.variant(), key.conductivityUnit());
        List<Setting> settings = SettingsTable.of(key.variant(), key.conductivityUnit());
        List<Point> points = Stream.concat(
                        readings.points().stream(), settings.stream().map(Setting::point))
                .toList();
        List<Action> actions = Stream.of(List.of(SettingsReader.ACTION), PortDiagnostics.ACTIONS, PortChanges.ACTIONS)
                .flatMap(List::stream)
                .toList();
        return new Layout(
                readings, settings, SettingsRange.covering(settings), new Description(Map.of(), points, actions));
    }
}
