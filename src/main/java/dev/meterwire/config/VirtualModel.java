package dev.meterwire.config;

import dev.meterwire.device.Access;
import dev.meterwire.device.Blueprint;
import dev.meterwire.device.Model;
import dev.meterwire.device.Probe;
import dev.meterwire.device.Sighting;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.Wiring;
import dev.meterwire.event.Description;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.PortName;
import dev.meterwire.process.ProcessConfig;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.yaml.Section;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Lets the command line treat a mixer, or the device {@code alarms}, like any other device. It has points, but no wire and
 * no driver, so only a running agent can serve it.
 */
record VirtualModel(String id, String title, Description catalogue) implements Model {
    private static final SerialFormat UNUSED = new SerialFormat(9600, SerialFormat.Parity.NONE, 1);

    /** A line with just that device. */
    LineConfig lineOf(String device) {
        DeviceConfig only = new DeviceConfig(
                device, this, 0, blueprint(), new Access(Set.of(), Map.of()), Duration.ZERO, Duration.ZERO, null, null);
        return new LineConfig(
                ProcessConfig.LINE,
                new PortName.Serial(ProcessConfig.LINE),
                UNUSED,
                Direction.ADAPTER,
                List.of(only),
                "",
                Duration.ZERO);
    }

    @Override
    public List<String> aliases() {
        return List.of();
    }

    @Override
    public Wiring wiring() {
        return new Wiring(
                List.of(), UNUSED.baud(), Set.of(), 1, Duration.ZERO, Duration.ZERO, Wiring.Addresses.modbus(0, 0));
    }

    @Override
    public Blueprint configure(int address, Section device) {
        return blueprint();
    }

    @Override
    public Optional<Sighting> recognise(Probe probe, ModbusUnit unit) {
        return Optional.empty();
    }

    @Override
    public Optional<Simulator> simulator(int address, InstantSource time) {
        return Optional.empty();
    }

    private Blueprint blueprint() {
        return Blueprint.of(catalogue, new Blueprint.PollCost(0, 0), () -> {
            throw new IllegalStateException("a " + title + " has no driver");
        });
    }
}
