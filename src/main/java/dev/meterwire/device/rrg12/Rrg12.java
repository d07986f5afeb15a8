package dev.meterwire.device.rrg12;

import dev.meterwire.device.Blueprint;
import dev.meterwire.device.Driver;
import dev.meterwire.device.Model;
import dev.meterwire.device.Probe;
import dev.meterwire.device.Sighting;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.Wiring;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The RRG-12 as a model. */
public final class Rrg12 implements Model {
    static final List<Integer> BAUDS = List.of(9600, 19200, 38400);
    static final int MAX_ADDRESS = 255;
    static final int POWER_UP_BAUD = 19200;

    private static final Wiring WIRING = new Wiring(
            BAUDS,
            POWER_UP_BAUD,
            Set.of(SerialFormat.Parity.NONE),
            1,
            Duration.ofMillis(25),
            Duration.ofMillis(150),
            Wiring.Addresses.modbus(1, MAX_ADDRESS));

    @Override
    public String id() {
        return "rrg12";
    }

    @Override
    public List<String> aliases() {
        return List.of("РРГ-12");
    }

    @Override
    public String title() {
        return "RRG-12 mass-flow controller";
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

    /** It has seven registers and no more, and the first holds its address. */
    @Override
    public Optional<Sighting> recognise(Probe probe, ModbusUnit unit) {
        int count = Registers.BAUD + 1;
        return probe.read(unit.readHolding(Registers.ADDRESS, count))
                .filter(data -> (Bytes.word(data, Registers.ADDRESS) & 0xFF) == unit.address())
                .filter(data -> probe.read(unit.readHolding(count, 1)).isEmpty())
                .map(data -> Sighting.of(this, unit.address(), "")
                        .with("serial_number", String.valueOf(Bytes.word(data, 1))));
    }

    @Override
    public Optional<Simulator> simulator(int address, InstantSource time) {
        return Optional.of(new Rrg12Simulator(address, time));
    }

    private record Configured(int address, Options options) implements Blueprint {
        @Override
        public Description catalogue() {
            return Points.describe(options, options.totalize());
        }

        @Override
        public Driver newDriver(String archivePosition) {
            return new Rrg12Driver(address, options);
        }

        @Override
        public PollCost pollCost() {
            return new PollCost(1, 21);
        }

        @Override
        public Map<String, Point> completeLimits(Map<String, Point> limited) {
            return Points.limitSetpoints(limited, options.scale());
        }
    }
}
