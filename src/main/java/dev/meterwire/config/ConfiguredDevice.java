package dev.meterwire.config;

import dev.meterwire.event.Typed;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.YamlFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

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
        List<String> known = new ArrayList<>();
        List<ConfiguredDevice> found = new ArrayList<>();
        for (Node line : root.require("lines").list()) {
            List<String> ids = line.section().require("devices").list().stream()
                    .map(device -> device.section().require("id").text())
                    .toList();
            known.addAll(ids);
            if (ids.contains(id)) {
                LineConfig config = new LineReader(new ArrayList<>()).line(line);
                found.add(new ConfiguredDevice(dataDir, config, config.devices().get(ids.indexOf(id))));
            }
        }
        if (found.size() > 1) {
            throw new ConfigException(file + ": two lines have a device " + Typed.quote(id));
        }
        if (found.isEmpty()) {
            throw new ConfigException(file + ": there is no device " + Typed.quote(id) + Words.suggestion(id, known));
        }
        return found.get(0);
    }
}
