package dev.meterwire.cli;

import static java.util.Objects.requireNonNull;

import dev.meterwire.agent.Agent;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reading;
import dev.meterwire.mqtt.embedded.EmbeddedBroker;
import dev.meterwire.mqtt.embedded.EmbeddedConfig;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Site;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@CommandLine.Command(
        name = "demo",
        description = "Run the agent with five simulated instruments and a broker of its own.")
final class DemoCommand implements Callable<Integer> {
    private static final Duration SHOW_EVERY = Duration.ofSeconds(5);
    private static final Duration FIRST_SHOW = Duration.ofSeconds(2);
    private static final int NUMBERS_SHOWN = 3;

    @Spec
    private CommandSpec command = CommandSpec.create();

    @Option(
            names = "--mqtt-port",
            paramLabel = "N",
            description = "Default: ${DEFAULT-VALUE}. If it is busy, a free one is taken.")
    private int mqttPort = EmbeddedConfig.DEFAULT_PORT;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Signals signals = Signals.forStop();
        PrintWriter out = command.commandLine().getOut();
        try (DemoSite site = new DemoSite();
                Agent agent = Agent.start(site.start(Map.of("MQTT_PORT", freeOrAny(mqttPort))))) {
            out.println(Resources.text("demo.txt")
                    .replace(
                            "$MQTT_PORT",
                            Integer.toString(
                                    agent.embeddedBroker().orElseThrow().port())));
            for (Duration wait = FIRST_SHOW; signals.next(wait).isEmpty(); wait = SHOW_EVERY) {
                show(out, agent.bus().site());
            }
        }
        return CommandLine.ExitCode.OK;
    }

    private String freeOrAny(int port) {
        if (port < 0 || port > 0xFFFF) {
            throw new CommandLine.ParameterException(
                    command.commandLine(), "a port is a number from 0 to 65535, not " + port);
        }
        return Integer.toString(EmbeddedBroker.isFree(new Endpoint("127.0.0.1", port)) ? port : 0);
    }

    private static void show(PrintWriter out, Site site) {
        Table table = new Table("DEVICE", "READING", "VALUES");
        for (Site.DeviceView device : site.devices()) {
            Reading reading = device.reading();
            if (reading != null) {
                String values = device.meta().description().points().stream()
                        .filter(point -> point.role() == Point.Role.READING
                                && point.isNumeric()
                                && reading.values().containsKey(point.name()))
                        .limit(NUMBERS_SHOWN)
                        .map(point -> (point.name() + " "
                                        + requireNonNull(reading.values().get(point.name()))
                                                .display() + " " + point.unit())
                                .strip())
                        .collect(Collectors.joining(", "));
                table.row(reading.device(), reading.seq(), values);
            }
        }
        table.print(out, "");
        out.println();
    }
}
