package dev.meterwire.device.vkg2;

import dev.meterwire.device.Blueprint;
import dev.meterwire.device.Driver;
import dev.meterwire.device.Model;
import dev.meterwire.device.Probe;
import dev.meterwire.device.Sighting;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.Wiring;
import dev.meterwire.event.Description;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import java.time.Duration;
import java.time.InstantSource;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The VKG-2 as a model. */
public final class Vkg2 implements Model {
    private static final Wiring WIRING = new Wiring(
            List.of(300, 600, 1200, 2400, 4800, 9600, 19200),
            9600,
            Set.of(SerialFormat.Parity.NONE),
            1,
            Duration.ZERO,
            Duration.ofSeconds(1),
            Wiring.Addresses.modbus(0, 255));

    /** For two neighbouring pipes and an extra sensor; what is in use is not known until it answers. */
    private static final Blueprint.PollCost POLL_COST = new Blueprint.PollCost(3, 255);

    @Override
    public String id() {
        return "vkg2";
    }

    @Override
    public List<String> aliases() {
        return List.of("VKG", "ВКГ-2", "ВКГ");
    }

    @Override
    public String title() {
        return "VKG-2 gas volume computer";
    }

    @Override
    public Wiring wiring() {
        return WIRING;
    }

    @Override
    public List<Key<?>> keys() {
        return Options.KEYS;
    }

    @Override
    public Blueprint configure(int address, Section device) {
        return new Configured(address, Options.read(device));
    }

    /** Its identity has an odd number of bytes, which no standard Modbus instrument can send. */
    @Override
    public Optional<Sighting> recognise(Probe probe, ModbusUnit unit) {
        Requests requests = Requests.to(unit.address());
        return probe.read(requests.firmware())
                .filter(firmware -> probe.read(requests.details()).isPresent())
                .map(firmware -> Sighting.of(
                        this,
                        unit.address(),
                        "firmware " + Firmware.of(firmware).display()));
    }

    /**
     * It answers address 0, whatever its own is, and its device number may be that. If not, its archives are left off:
     * choosing a record at address 0 is a broadcast write to any neighbour that the scan has missed.
     */
    @Override
    public Optional<Sighting> discover(Probe probe) {
        return probe.read(Requests.to(0).details())
                .map(Identity::of)
                .flatMap(details -> recognise(probe, ModbusUnit.rtu(details.number()))
                        .or(() -> recognise(probe, ModbusUnit.rtu(0))))
                .map(found -> found.isAnyone()
                        ? found.with("archives", "[]  # remove this once you know that it is alone")
                        : found);
    }

    @Override
    public Optional<Simulator> simulator(int address, InstantSource time) {
        return Optional.of(new Vkg2Simulator(address, time, ZoneId.systemDefault()));
    }

    private record Configured(int address, Options options) implements Blueprint {
        @Override
        public Description catalogue() {
            return Points.CATALOGUE;
        }

        @Override
        public Driver newDriver(String archivePosition) {
            return new Vkg2Driver(address, options, archivePosition);
        }

        @Override
        public PollCost pollCost() {
            return POLL_COST;
        }
    }
}
