package dev.meterwire.cli;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.control.Operator;
import dev.meterwire.event.Exchanged;
import java.io.IOException;
import java.util.function.Consumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The {@code -c FILE DEVICE} and {@code --trace} of the commands that talk to one device. */
final class DeviceOptions {
    @Mixin
    private final ConfigOption config = new ConfigOption();

    @Mixin
    private final Trace trace = new Trace();

    @Parameters(index = "0", paramLabel = "DEVICE", description = "The device's id in the configuration.")
    private String id = "";

    ConfiguredDevice read() {
        return ConfiguredDevice.read(config.file(), id);
    }

    boolean isTraced() {
        return trace.isWanted();
    }

    /** From here on Ctrl-C ends the command in good order. */
    Operator open(ConfiguredDevice target, boolean watching, Output output) throws IOException, InterruptedException {
        Logging.warningsOnly();
        Consumer<Exchanged> tracer = isTraced() ? exchange -> trace.print(output.err(), exchange) : null;
        return Operator.open(
                target, watching, new Operator.Person(output::warn, tracer, Signals.forStop()::isStopping));
    }
}
