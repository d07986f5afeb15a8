package dev.meterwire.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.meterwire.agent.Agent;
import dev.meterwire.config.Config;
import dev.meterwire.control.ControlServer;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Command;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Origin;
import dev.meterwire.json.CommandJson;
import dev.meterwire.runtime.Site;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import picocli.CommandLine;

/**
 * Runs the demonstration site for a moment, so that the JVM has loaded what an agent needs. The launcher lists
 * those classes, saves them, and maps them at every later start.
 */
@CommandLine.Command(name = "warm-up", description = "Make later starts quicker. Run it again after updating Java.")
final class WarmUpCommand implements Callable<Integer> {
    private static final long PATIENCE_SECONDS = 60;

    @Override
    public Integer call() throws IOException, InterruptedException, ExecutionException, TimeoutException {
        Logging.quiet();
        Signals.forStop().andReload();
        try (DemoSite site = new DemoSite()) {
            Config config = site.start(Map.of("MQTT_PORT", "0"));
            CompletableFuture<Boolean> working = new CompletableFuture<>();
            try (Agent agent = Agent.start(config, bus -> bus.onDevices(event -> notice(bus.site(), working)));
                    ControlServer control = ControlServer.start(agent, config)) {
                working.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
                for (Site.DeviceView device : agent.bus().site().devices()) {
                    stop(device.meta())
                            .ifPresent(command -> agent.bus().ask(command).await());
                }
            }
        }
        return CommandLine.ExitCode.OK;
    }

    private static void notice(Site site, CompletableFuture<Boolean> working) {
        boolean connected = site.brokers().stream().anyMatch(BrokerStatus::connected);
        if (connected && site.devices().stream().allMatch(Site.DeviceView::online)) {
            working.complete(true);
        }
    }

    private static Optional<Command> stop(DeviceMeta simulated) {
        return simulated.description().points().stream()
                .filter(point -> point.stopChoice() != null)
                .findFirst()
                .map(point -> CommandJson.bare(
                        simulated.device(),
                        point.name(),
                        requireNonNull(point.stopChoice()).getBytes(UTF_8),
                        Origin.of(Origin.Kind.COMMAND_LINE, "")));
    }
}
