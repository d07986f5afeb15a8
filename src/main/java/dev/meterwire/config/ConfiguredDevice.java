package dev.meterwire.config;

import dev.meterwire.event.Action;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Typed;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.process.ProcessConfig;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.YamlFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One device as a configuration file has it, with its line and the folder of the agent that would run it. */
public record ConfiguredDevice(Path dataDir, LineConfig line, DeviceConfig device) {
    /**
     * Reads no more of the file than that takes, so that a person at the cabinet needs neither the brokers' secrets nor
     * those of other lines.
     *
     * @throws dev.meterwire.yaml.ConfigException if that part is wrong, or has no such device
     */
    public static ConfiguredDevice read(Path file, String id) {
        Section root = YamlFile.read(file);
        Path dataDir = AgentReader.dataDir(root.section("agent"), file);
        List<Node> lines = root.require("lines").list();
        List<Node> holding = linesWith(lines, id::equals);
        if (holding.size() > 1) {
            throw new ConfigException(file + ": two lines have a device " + Typed.quote(id));
        }
        Optional<LineConfig> line = holding.stream()
                .findFirst()
                .map(ConfiguredDevice::line)
                .or(() -> virtual(root, lines, id).map(model -> model.lineOf(id)));
        if (line.isEmpty()) {
            List<String> known = Stream.concat(
                            lines.stream().flatMap(entry -> ids(entry, "devices")),
                            ids(root.asNode(), ProcessReader.MIXERS.name()))
                    .toList();
            throw new ConfigException(file + ": there is no device " + Typed.quote(id) + Words.suggestion(id, known));
        }
        DeviceConfig device = line.get().devices().stream()
                .filter(other -> other.id().equals(id))
                .findFirst()
                .orElseThrow();
        return new ConfiguredDevice(dataDir, line.get(), device);
    }

    /** Whether it is a mixer or the device {@code alarms}, which exist only in a running agent. */
    public boolean isVirtual() {
        return line.id().equals(ProcessConfig.LINE);
    }

    private static Optional<VirtualModel> virtual(Section root, List<Node> lines, String id) {
        if (id.equals(AlarmStatus.DEVICE) && ProcessReader.ALARMS.isGiven(root)) {
            // The agent checks the argument, and describes the points.
            Action acknowledge =
                    Action.of(AlarmStatus.ACKNOWLEDGE, Action.Effect.WRITES, "").takes(Point.text("alarm", ""));
            List<Point> points = ids(root.asNode(), ProcessReader.ALARMS.name())
                    .map(alarm -> Point.text(alarm, ""))
                    .toList();
            return Optional.of(
                    new VirtualModel(id, "list of alarms", new Description(Map.of(), points, List.of(acknowledge))));
        }
        return ProcessReader.MIXERS.get(root).stream()
                .filter(mixer -> mixer.section().require("id").text().equals(id))
                .findFirst()
                .map(mixer -> new VirtualModel("mixer", "mixer", describe(mixer, lines)));
    }

    private static Description describe(Node mixer, List<Node> lines) {
        List<String> components = mixer.section().require("components").list().stream()
                .map(Node::text)
                .toList();
        Map<String, DeviceConfig> devices = new HashMap<>();
        for (Node line : linesWith(lines, id -> components.stream().anyMatch(id::equalsIgnoreCase))) {
            line(line).devices().forEach(device -> devices.put(device.id(), device));
        }
        return new MixerReader(devices).mixer(mixer).description();
    }

    private static List<Node> linesWith(List<Node> lines, Predicate<String> device) {
        return lines.stream()
                .filter(line -> ids(line, "devices").anyMatch(device))
                .toList();
    }

    private static Stream<String> ids(Node parent, String list) {
        return parent.section().find(list).stream()
                .flatMap(node -> node.list().stream())
                .map(entry -> entry.section().require("id").text());
    }

    private static LineConfig line(Node line) {
        return new LineReader(new ArrayList<>()).line(line);
    }
}
