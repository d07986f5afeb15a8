package dev.meterwire.cli;

import dev.meterwire.agent.Agent;
import dev.meterwire.config.Config;
import dev.meterwire.control.ControlServer;
import dev.meterwire.yaml.ConfigException;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(name = "run", description = "Run the agent until it is stopped. SIGHUP reloads the configuration.")
final class RunCommand implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(RunCommand.class);
    private static final Duration WATCH_INTERVAL = Duration.ofSeconds(1);

    @Mixin
    private final ConfigOption config = new ConfigOption();

    @Option(names = "--watch", description = "Also reload whenever the file changes.")
    private boolean watch;

    @Mixin
    private final Trace trace = new Trace();

    @Override
    public Integer call() throws IOException, InterruptedException {
        Signals signals = Signals.forStop().andReload();
        FileWatch changes = new FileWatch(config.file());
        Config first = read();
        LOG.info("meterwire {} starts as '{}'", Version.number(), first.agent());
        try (Agent agent = Agent.start(first, trace::follow);
                ControlServer control = ControlServer.start(agent, first)) {
            SystemdNotifier.ready(agent.vertx(), System.getenv());
            while (!signals.isStopping()) {
                Optional<Signals.Request> request = signals.next(watch ? WATCH_INTERVAL : Duration.ofDays(1));
                if (request.isPresent()
                        ? request.get() == Signals.Request.RELOAD
                        : watch && changes.hasSettledOnChange()) {
                    reload(agent, control);
                }
            }
        }
        LOG.info("stopped");
        return CommandLine.ExitCode.OK;
    }

    private Config read() {
        Config read = config.read();
        read.warnings().forEach(warning -> LOG.warn("{}", warning));
        return read;
    }

    private void reload(Agent agent, ControlServer control) {
        try {
            Config next = read();
            agent.reload(next);
            control.reloaded(next);
        } catch (ConfigException refused) {
            refused.messages()
                    .forEach(mistake ->
                            LOG.error("the new configuration is refused, and the old one keeps running: {}", mistake));
        }
    }
}
