package dev.meterwire.cli;

import static java.util.Objects.requireNonNull;

import dev.meterwire.agent.Agent;
import dev.meterwire.config.Config;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Typed;
import dev.meterwire.mqtt.embedded.EmbeddedBroker;
import dev.meterwire.mqtt.embedded.EmbeddedConfig;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Hosts;
import dev.meterwire.runtime.Secret;
import dev.meterwire.runtime.Site;
import dev.meterwire.web.HttpConfig;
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
        description = "Run the agent with simulated instruments, a gas mixer, a broker of its own and the console.")
final class DemoCommand implements Callable<Integer> {
    private static final Duration SHOW_EVERY = Duration.ofSeconds(5);
    private static final Duration FIRST_SHOW = Duration.ofSeconds(2);
    private static final int NUMBERS_SHOWN = 3;
    private static final String TOKEN_VARIABLE = "METERWIRE_HTTP_TOKEN";

    @Spec
    private CommandSpec command = CommandSpec.create();

    @Option(
            names = "--mqtt-port",
            paramLabel = "N",
            description = "Default: ${DEFAULT-VALUE}. If it is busy, a free one is taken.")
    private int mqttPort = EmbeddedConfig.DEFAULT_PORT;

    @Option(
            names = "--http-port",
            paramLabel = "N",
            description = "The console's. Default: ${DEFAULT-VALUE}. If it is busy, a free one is taken.")
    private int httpPort = HttpConfig.DEFAULT_LISTEN.port();

    @Option(
            names = "--http-host",
            paramLabel = "HOST",
            description =
                    "Where the console listens. Default: ${DEFAULT-VALUE}. Anywhere but on loopback, it needs a token in the environment variable "
                            + TOKEN_VARIABLE + ".")
    private String httpHost = HttpConfig.DEFAULT_LISTEN.host();

    @Override
    public Integer call() throws IOException, InterruptedException {
        HttpConfig http = http();
        int brokerPort = freeOrAny("127.0.0.1", mqttPort).port();
        Signals signals = Signals.forStop();
        PrintWriter out = command.commandLine().getOut();
        try (DemoSite site = new DemoSite();
                Agent agent = Agent.start(withAPast(site.start(Map.of("MQTT_PORT", Integer.toString(brokerPort))))
                        .withHttp(http))) {
            String curl = http.token() == null ? "curl" : "curl -H \"Authorization: Bearer $" + TOKEN_VARIABLE + "\"";
            out.println(Resources.text("demo.txt")
                    .replace("$CONSOLE", agent.console().orElseThrow())
                    .replace("$CURL", curl)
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

    private static Config withAPast(Config config) {
        SimulatedWeek.load(config);
        return config;
    }

    private HttpConfig http() {
        String given = System.getenv().getOrDefault(TOKEN_VARIABLE, "");
        Secret token = given.isEmpty() ? null : new Secret(given);
        if (token != null && !HttpConfig.isToken(token)) {
            throw wrongCall("the token in " + TOKEN_VARIABLE + " must be " + HttpConfig.TOKEN_RULE);
        }
        if (token == null && !Hosts.isLoopback(httpHost)) {
            throw wrongCall("listening on " + Typed.quote(httpHost) + " needs a token in the environment variable "
                    + TOKEN_VARIABLE);
        }
        return new HttpConfig(freeOrAny(httpHost, httpPort), token, null);
    }

    private Endpoint freeOrAny(String host, int port) {
        if (port < 0 || port > 0xFFFF) {
            throw wrongCall("a port is a number from 0 to 65535, not " + port);
        }
        Endpoint wanted = new Endpoint(host, port);
        return EmbeddedBroker.isFree(wanted) ? wanted : new Endpoint(host, 0);
    }

    private CommandLine.ParameterException wrongCall(String message) {
        return new CommandLine.ParameterException(command.commandLine(), message);
    }

    private static void show(PrintWriter out, Site site) {
        Table table = new Table("DEVICE", "READING", "VALUES");
        for (Site.DeviceView device : site.devices()) {
            Reading reading = device.reading();
            if (reading != null && !reading.device().equals(AlarmStatus.DEVICE)) {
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
