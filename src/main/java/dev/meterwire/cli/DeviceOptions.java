package dev.meterwire.cli;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.control.Operator;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Order;
import java.io.IOException;
import java.nio.file.Path;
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

    Path configFile() {
        return config.file();
    }

    boolean isTraced() {
        return trace.isWanted();
    }

    Operator open(ConfiguredDevice target, boolean watching, Output output) throws IOException, InterruptedException {
        return Operator.open(target, watching, person(output));
    }

    Operator openFor(ConfiguredDevice target, Order order, Output output) throws IOException, InterruptedException {
        return Operator.openFor(target, order, person(output));
    }

    /** From here on Ctrl-C ends the command in good order. */
    private Operator.Person person(Output output) {
        Logging.warningsOnly();
        Consumer<Exchanged> tracer = isTraced() ? exchange -> trace.print(output.err(), exchange) : null;
        return new Operator.Person(output::warn, tracer, Signals.forStop()::isStopping);
    }
}
