package dev.meterwire.cli;

import com.fazecast.jSerialComm.SerialPort;
import dev.meterwire.device.Model;
import dev.meterwire.device.Models;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.Wiring;
import dev.meterwire.event.Typed;
import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.PortName;
import dev.meterwire.line.link.SerialPorts;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Words;
import dev.meterwire.simulation.DeviceServer;
import dev.meterwire.simulation.SimulatedLine;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@CommandLine.Command(
        name = "simulate",
        description = "Put simulated instruments on a serial port or a TCP port, and print a configuration for them.")
final class SimulateCommand implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(SimulateCommand.class);

    private record Simulated(Model model, int address, Simulator simulator) {}

    @Spec
    private CommandSpec command = CommandSpec.create();

    @Option(
            names = "--port",
            paramLabel = "PORT",
            description = "A serial port, or tcp://HOST:PORT to listen on. Default: a free TCP port on 127.0.0.1.")
    private String port = "tcp://127.0.0.1:0";

    @Option(names = "--baud", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}, which every model has.")
    private int baud = 9600;

    @Parameters(
            paramLabel = "MODEL[:ADDRESS]",
            description = "The instruments. Default: one of each, at addresses from 1.")
    private List<String> instruments = new ArrayList<>();

    @Override
    public Integer call() throws IOException, InterruptedException {
        PortName where = PortName.parse(port)
                .filter(name -> name instanceof PortName.Serial || name instanceof PortName.Tcp)
                .orElseThrow(() -> wrong("--port must be a serial port or tcp://HOST:PORT"));
        List<Simulated> simulated = simulated();
        int stopBits = simulated.stream()
                .mapToInt(one -> one.model().wiring().stopBits())
                .max()
                .orElse(1);
        SerialFormat format = new SerialFormat(baud, SerialFormat.Parity.NONE, stopBits);
        List<Simulator> simulators =
                simulated.stream().map(Simulated::simulator).toList();
        Signals signals = Signals.forStop();
        if (where instanceof PortName.Tcp tcp) {
            try (DeviceServer server = new DeviceServer(tcp.server(), new SimulatedLine(simulators, format, true))) {
                announce("tcp://" + server.listening(), "tcp://" + server.listening(), simulated);
                signals.awaitStop();
            }
        } else {
            SerialPort serial = SerialPorts.open(port, format, Direction.ADAPTER);
            announce(port, "/dev/ttyUSB0  # the port at the other end of the cable", simulated);
            new SimulatedLine(simulators, format, false).serve(new Input(serial, signals), serial.getOutputStream());
            serial.closePort();
        }
        return CommandLine.ExitCode.OK;
    }

    private List<Simulated> simulated() {
        List<String> wanted = instruments.isEmpty()
                ? Models.all().stream()
                        .filter(model ->
                                model.simulator(1, InstantSource.system()).isPresent())
                        .map(Model::id)
                        .toList()
                : instruments;
        List<Simulated> all = new ArrayList<>();
        for (String instrument : wanted) {
            Simulated one = simulate(instrument, all.size() + 1);
            if (all.stream().anyMatch(other -> other.address() == one.address())) {
                throw wrong("two instruments have the address " + one.address());
            }
            all.add(one);
        }
        return all;
    }

    private Simulated simulate(String instrument, int defaultAddress) {
        String[] parts = instrument.split("[:@=]", 2);
        Model model = Models.find(parts[0])
                .orElseThrow(() ->
                        wrong("unknown model " + Typed.quote(parts[0]) + Words.suggestion(parts[0], Models.ids())));
        Wiring.Addresses range = model.wiring().addresses();
        int address =
                parts.length == 1 ? defaultAddress : parts[1].matches("\\d{1,9}") ? Integer.parseInt(parts[1]) : -1;
        if (address < range.min() || address > range.max()) {
            throw wrong("the %s of %s must be from %d to %d"
                    .formatted(range.space(), model.id(), range.min(), range.max()));
        }
        if (!model.wiring().bauds().contains(baud)) {
            throw wrong(model.id() + " cannot work at " + baud + " baud; it has "
                    + model.wiring().bauds());
        }
        Simulator simulator = model.simulator(address, InstantSource.system())
                .orElseThrow(() -> wrong(model.id() + " has no simulator"));
        return new Simulated(model, address, simulator);
    }

    private void announce(String ours, String theirs, List<Simulated> simulated) {
        PrintWriter out = command.commandLine().getOut();
        out.printf("lines:%n  - id: simulated%n    port: %s%n    baud: %d%n    devices:%n", theirs, baud);
        for (Simulated one : simulated) {
            out.printf(
                    "      - {id: %1$s-%2$d, model: %1$s, address: %2$d, poll: 2s, writable: true}%n",
                    one.model().id(), one.address());
        }
        LOG.info("simulating {} instruments on {}; stop with Ctrl-C", simulated.size(), ours);
    }

    private ParameterException wrong(String message) {
        return new ParameterException(command.commandLine(), message);
    }

    /** The port's bytes, until a signal ends them. */
    private static final class Input extends InputStream {
        private final SerialPort port;
        private final Signals signals;

        Input(SerialPort port, Signals signals) {
            this.port = port;
            this.signals = signals;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            while (!signals.isStopping()) {
                int count = port.readBytes(buffer, length, offset);
                if (count < 0) {
                    throw new IOException(port.getSystemPortPath() + " is gone");
                }
                if (count > 0) {
                    return count;
                }
            }
            return -1;
        }
    }
}
