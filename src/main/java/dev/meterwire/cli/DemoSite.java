package dev.meterwire.cli;

import dev.meterwire.config.Config;
import dev.meterwire.config.ConfigReader;
import dev.meterwire.device.Simulator;
import dev.meterwire.line.LineConfig;
import dev.meterwire.line.link.PortName;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.simulation.DeviceServer;
import dev.meterwire.simulation.SimulatedLine;
import dev.meterwire.yaml.YamlFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The demonstration's configuration, with a simulator behind each of its lines and a store that does not outlive it. */
final class DemoSite implements AutoCloseable {
    private final Path folder = Files.createTempDirectory("meterwire-demo-");
    private final List<DeviceServer> servers = new ArrayList<>();

    DemoSite() throws IOException {}

    /** @param variables what the packed configuration takes from the environment */
    Config start(Map<String, String> variables) throws IOException {
        Path file = folder.resolve("demo.yaml");
        Config packed = ConfigReader.read(YamlFile.parse(Resources.text("demo.yaml"), file, variables), file);
        List<LineConfig> lines = new ArrayList<>();
        for (LineConfig line : packed.lines()) {
            List<Simulator> simulators = line.devices().stream()
                    .map(device -> device.model()
                            .simulator(device.address(), InstantSource.system())
                            .orElseThrow())
                    .toList();
            DeviceServer server =
                    new DeviceServer(new Endpoint("127.0.0.1", 0), new SimulatedLine(simulators, line.format(), true));
            servers.add(server);
            lines.add(line.on(new PortName.Tcp(server.listening())));
        }
        return packed.withLines(lines);
    }

    @Override
    public void close() throws IOException {
        for (DeviceServer server : servers) {
            server.close();
        }
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
