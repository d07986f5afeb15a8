package dev.meterwire.importer;

import dev.meterwire.device.Models;
import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.YamlFile;
import dev.meterwire.yaml.YamlText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** A profile as it is being made. It takes only points that the agent will, and remembers every row that it did not. */
final class ProfileDraft {
    private static final int MAX_POINTS = 1000;
    private static final int PLACES_NAMED = 6;

    private final Map<String, String> settings = new LinkedHashMap<>();
    private final Map<String, DraftPoint> points = new LinkedHashMap<>();
    private final Map<String, List<String>> assumptions = new LinkedHashMap<>();
    private final List<String> leftOut = new ArrayList<>();

    void set(String key, String yaml) {
        settings.put(key, yaml);
    }

    void assume(String what) {
        assumptions.putIfAbsent(what, new ArrayList<>());
    }

    void leaveOut(String place, String label, String why) {
        leftOut.add("left out: " + place + (label.isEmpty() ? "" : " " + Typed.quote(label)) + ": " + why);
    }

    /** Adds the points that the reader makes, or names the row if it cannot. */
    void add(String place, String label, Supplier<List<DraftPoint>> reader) {
        try {
            reader.get().forEach(this::add);
        } catch (UnreadableRow | ConfigException unreadable) {
            leaveOut(place, label, withoutLocation(Words.cause(unreadable)));
        }
    }

    /** @throws ConfigException if no point was made */
    ProfileImport finish(Path file, ImportOptions options) {
        linkExponents();
        if (points.values().stream().allMatch(point -> point.has("readable"))) {
            throw new ConfigException(file + ": it has no register that can be read"
                    + leftOut.stream().limit(3).map(row -> "; " + row).collect(Collectors.joining()));
        }
        if (options.byteOrder() != null) {
            points.values().stream()
                    .filter(DraftPoint::lacksOrder)
                    .forEach(point -> point.put("byte_order", String.valueOf(options.byteOrder())));
        } else if (points.values().stream().anyMatch(DraftPoint::lacksOrder)) {
            assume("numbers of several registers are sent as ABCD; "
                    + "check one with 'meterwire read --registers', and add --byte-order if not");
        }
        points.values()
                .forEach(point -> point.assumptions.forEach(what -> assumptions
                        .computeIfAbsent(what, first -> new ArrayList<>())
                        .add(point.place)));
        List<String> notes = new ArrayList<>();
        assumptions.forEach((what, places) -> notes.add("assumed: " + what + where(places)));
        notes.addAll(leftOut);
        return new ProfileImport(yaml(file, notes), notes, points.size());
    }

    private void add(DraftPoint point) {
        if (points.size() == MAX_POINTS) {
            throw new UnreadableRow("a profile has at most " + MAX_POINTS + " points");
        }
        String trial = "profile: {points: {point: " + point.yaml() + ", other: {coil: 0}}}";
        Models.find("modbus").orElseThrow().configure(1, YamlFile.parse(trial, Path.of("draft"), Map.of()));
        String base = Optional.of(point.plainName)
                .filter(name -> !name.isEmpty())
                .orElse(point.table.keyword() + "_" + point.address);
        String name = base;
        for (int count = 2; points.containsKey(name); count++) {
            name = base + "_" + count;
        }
        points.put(name, point);
    }

    /** Without its exponent a number would be wrong, so such a point goes. */
    private void linkExponents() {
        for (Map.Entry<String, DraftPoint> entry : List.copyOf(points.entrySet())) {
            DraftPoint point = entry.getValue();
            String label = point.exponentLabel;
            if (label == null) {
                continue;
            }
            String wanted = PointNames.of(label);
            // A table of several models repeats its names, and each point means the one in its own model.
            Optional<Map.Entry<String, DraftPoint>> nearest = points.entrySet().stream()
                    .filter(named -> named.getValue().plainName.equals(wanted))
                    .min(Comparator.comparingInt(named -> Math.abs(named.getValue().address - point.address)));
            DraftPoint other = nearest.map(Map.Entry::getValue).orElse(null);
            if (other != null
                    && other.exponentLabel == null
                    && other.yaml().matches(".*type: int16(?!.*(scale|offset|readable):).*")) {
                point.put("exponent", YamlText.scalar(nearest.orElseThrow().getKey()));
            } else {
                points.remove(entry.getKey());
                leaveOut(point.place, point.label, Typed.quote(label) + " is not a scale");
            }
        }
    }

    private String yaml(Path file, List<String> notes) {
        List<String> lines = new ArrayList<>();
        lines.add(YamlText.comment(
                "Imported from " + file.getFileName() + ". Compare every value with the instrument's display."));
        notes.forEach(note -> lines.add(YamlText.comment(note)));
        lines.add("");
        settings.forEach((key, value) -> lines.add(key + ": " + value));
        lines.add("points:");
        points.forEach((name, point) -> lines.add("  " + YamlText.scalar(name) + ": " + point.yaml()));
        return String.join("\n", lines) + "\n";
    }

    private static String where(List<String> places) {
        String named = places.stream().limit(PLACES_NAMED).collect(Collectors.joining(", "));
        int more = places.size() - PLACES_NAMED;
        return places.isEmpty() ? "" : " (" + named + (more > 0 ? " and " + more + " more)" : ")");
    }

    /** The row is named already, and the place in a trial profile would mean nothing to the user. */
    private static String withoutLocation(String message) {
        return message.lines().findFirst().orElse("").replaceFirst("^.*?:\\d+: (\\S*\\.(?=\\w+: ))?(point: )?", "");
    }
}
