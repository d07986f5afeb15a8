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
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The model of the VSE water meter: its wiring, its options, and how a scan finds it by its serial number. */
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

    private static final Key<Integer> DIAMETER = Key.of(
                    "diameter",
                    ValueType.oneOf(
                                    VseDriver.DIVISORS.keySet().stream()
                                            .sorted()
                                            .map(String::valueOf)
                                            .toList(),
                                    List.of())
                            .map(Integer::valueOf),
                    "The nominal size in mm, which decides what one count of the volume is worth.")
            .whenAbsent("what it reports");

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
    public List<Key<?>> keys() {
        return List.of(DIAMETER);
    }

    @Override
    public Blueprint configure(int address, Section device) {
        Integer diameter = DIAMETER.find(device).orElse(null);
        return Blueprint.of(
                VseDriver.catalogue(diameter == null ? null : VseDriver.DIVISORS.get(diameter)),
                new Blueprint.PollCost(1, 26),
                () -> new VseDriver(address, diameter));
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
