package dev.meterwire.cli;

import dev.meterwire.event.Exchanged;
import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.scan.AddressList;
import dev.meterwire.scan.Findings;
import dev.meterwire.scan.Scan;
import dev.meterwire.scan.Search;
import dev.meterwire.yaml.Quantities;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "scan",
        description = "Find the instruments on a port, and print a configuration for them. It never writes.")
final class ScanCommand implements Callable<Integer> {
    private static final Duration LONGEST_TIMEOUT = Duration.ofSeconds(30);

    @Option(
            names = "--port",
            required = true,
            paramLabel = "PORT",
            description = "A serial port, tcp://HOST:PORT, rfc2217://HOST:PORT or listen://HOST:PORT.")
    private String port = "";

    @Option(names = "--baud", paramLabel = "N", description = "Try only this speed.")
    private @Nullable Integer baud;

    @Option(names = "--parity", paramLabel = "WORD", description = "Try only this parity: none, even or odd.")
    private SerialFormat.@Nullable Parity parity;

    @Option(
            names = "--addresses",
            paramLabel = "LIST",
            description = "Like 1-247 or 1,5,10-12. Default: ${DEFAULT-VALUE}.")
    private String addresses = "1-32";

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            description = "The wait at each address. Default: 100ms, 200ms over a network, 2s for a modem.")
    private @Nullable String timeout;

    @Option(
            names = "--direction",
            paramLabel = "WORD",
            description = "Who turns an RS-485 transceiver: adapter (the default), kernel, rts or rts_inverted.")
    private Direction direction = Direction.ADAPTER;

    @Option(names = "--all", description = "Go on through every speed and parity after a find.")
    private boolean exhaustive;

    @Mixin
    private final Trace trace = new Trace();

    @Mixin
    private final Output output = new Output();

    @Override
    public Integer call() throws IOException {
        Search search = search();
        Scan.Report report;
        try (ProgressBar bar = new ProgressBar(output.err(), trace.isWanted())) {
            report = Scan.run(
                    search, new Watcher(bar, Signals.forStop(), !search.port().canRetune()));
        }
        new ScanPrinter(output, search, report).print();
        return report.findings().isEmpty() ? CommandLine.ExitCode.SOFTWARE : CommandLine.ExitCode.OK;
    }

    private Search search() {
        PortName where = PortName.parse(port).orElseThrow(() -> output.wrong("--port must be " + PortName.FORMS));
        if (baud != null && !Search.bauds().contains(baud)) {
            throw output.wrong("--baud must be one of " + Search.bauds());
        }
        if (direction != Direction.ADAPTER && where.isRemote()) {
            throw output.wrong("a serial device server turns its own transceiver; leave --direction out");
        }
        List<Integer> list = AddressList.parse(addresses)
                .orElseThrow(() -> output.wrong("--addresses must be from 1 to 255, like 1-32 or 1,5,10-12"));
        Duration wait = timeout == null
                ? Search.usualTimeout(where)
                : Quantities.duration(timeout)
                        .filter(time -> time.toMillis() > 0 && time.compareTo(LONGEST_TIMEOUT) <= 0)
                        .orElseThrow(() -> output.wrong("--timeout must be from 1ms to 30s, with its unit"));
        return new Search(where, direction, baud, parity, list, wait, exhaustive);
    }

    private final class Watcher implements Scan.Onlooker {
        private final ProgressBar bar;
        private final Signals signals;
        private final boolean remote;

        Watcher(ProgressBar bar, Signals signals, boolean remote) {
            this.bar = bar;
            this.signals = signals;
            this.remote = remote;
        }

        @Override
        public void progress(String trying, double share, Duration left) {
            bar.show(share, trying + ", at most " + ProgressBar.left(left));
        }

        @Override
        public void found(Findings.Find find) {
            bar.say("found: " + find.sighting().inWords() + (remote ? "" : ", " + find.format()));
        }

        @Override
        public void exchanged(Exchanged exchange) {
            trace.print(output.err(), exchange);
        }

        @Override
        public boolean wantsToStop() {
            return signals.isStopping();
        }
    }
}
