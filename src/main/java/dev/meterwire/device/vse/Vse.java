package dev.meterwire.device.vse;

import dev.meterwire.device.Blueprint;
import dev.meterwire.device.Model;
import dev.meterwire.device.Probe;
import dev.meterwire.device.Sighting;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.Wiring;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.protocol.VseRequest;
import dev.meterwire.yaml.Section;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The VSE as a model. Its address is its serial number. */
public final class Vse implements Model {
    static final int MAX_SERIAL = 0xFFFF;

    private static final Wiring WIRING = new Wiring(
            List.of(9600),
            9600,
            Set.of(SerialFormat.Parity.NONE),
            1,
            Duration.ZERO,
            Duration.ofMillis(400),
            new Wiring.Addresses("serial number", 0, MAX_SERIAL, false));

    @Override
    public String id() {
        return "vse";
    }

    @Override
    public List<String> aliases() {
        return List.of("VSE M", "ВСЭ", "ВСЭ М");
    }

    @Override
    public String title() {
        return "VSE water meter";
    }

    @Override
    public Wiring wiring() {
        return WIRING;
    }

    @Override
    public Set<String> options() {
        return Set.of("diameter");
    }

    @Override
    public Blueprint configure(int address, Section device) {
        List<String> sizes = VseDriver.DIVISORS.keySet().stream()
                .sorted()
                .map(String::valueOf)
                .toList();
        Integer diameter = device.find("diameter")
                .map(node -> Integer.valueOf(node.oneOf(sizes)))
                .orElse(null);
        return Blueprint.of(VseDriver.CATALOGUE, new Blueprint.PollCost(1, 26), () -> new VseDriver(address, diameter));
    }

    /** It does not speak Modbus. */
    @Override
    public Optional<Sighting> recognise(Probe probe, ModbusUnit unit) {
        return Optional.empty();
    }

    /** A second request confirms it, since noise passes an eight-bit sum too easily. */
    @Override
    public Optional<Sighting> discover(Probe probe) {
        return probe.read(VseRequest.discover())
                .map(VseDriver::discovered)
                .filter(serial -> probe.read(VseRequest.volume(serial)).isPresent())
                .map(serial -> Sighting.of(this, serial, ""));
    }

    @Override
    public Optional<Simulator> simulator(int address, InstantSource time) {
        return Optional.of(new VseSimulator(address, time));
    }
}
