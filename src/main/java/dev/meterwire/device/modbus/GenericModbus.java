package dev.meterwire.device.modbus;

import dev.meterwire.device.Blueprint;
import dev.meterwire.device.Driver;
import dev.meterwire.device.FramingOption;
import dev.meterwire.device.Model;
import dev.meterwire.device.Probe;
import dev.meterwire.device.Sighting;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.Wiring;
import dev.meterwire.event.Description;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.Duration;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;

/** A Modbus instrument that the user describes. */
public final class GenericModbus implements Model {
    private static final Wiring WIRING = new Wiring(
            List.of(300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 28800, 38400, 57600, 115200, 230400),
            9600,
            EnumSet.allOf(SerialFormat.Parity.class),
            1,
            Duration.ZERO,
            Duration.ofMillis(500),
            Wiring.Addresses.modbus(1, 255));

    private static final Key<Node> PROFILE = Key.of(
                    "profile",
                    ValueType.either(ProfileReader.SECTION, ValueType.path()).readBy(node -> node),
                    "The [profile](instruments/modbus.md#the-profile), or its YAML file.")
            .required();

    @Override
    public String id() {
        return "modbus";
    }

    @Override
    public List<String> aliases() {
        return List.of("generic");
    }

    @Override
    public String title() {
        return "Modbus instrument with a profile";
    }

    @Override
    public Wiring wiring() {
        return WIRING;
    }

    @Override
    public List<Key<?>> keys() {
        return List.of(PROFILE, FramingOption.DECLARATION);
    }

    @Override
    public Blueprint configure(int address, Section device) {
        Node source = PROFILE.get(device);
        return new Configured(
                device.find("id").map(Node::text).orElse(id() + " " + address),
                ModbusUnit.rtu(address).framed(FramingOption.read(device)),
                ProfileReader.read(source.isSection() ? source.section() : source.fileSection()));
    }

    /** Takes any instrument, and starts its profile with a register that it gives, to show that it is alive. */
    @Override
    public Optional<Sighting> recognise(Probe probe, ModbusUnit unit) {
        for (int register = 0; register <= 1; register++) {
            if (probe.read(unit.readHolding(register, 1)).isPresent()) {
                return Optional.of(unknown(unit, "holding", register, ""));
            }
            if (probe.read(unit.readInputs(register, 1)).isPresent()) {
                return Optional.of(unknown(unit, "input", register, ""));
            }
        }
        return Optional.of(unknown(unit, "holding", 0, ". It has no register 0 or 1, and is offline until then"));
    }

    private Sighting unknown(ModbusUnit unit, String table, int register, String more) {
        return Sighting.of(this, unit.address(), "an unknown Modbus device: describe its registers in 'profile'" + more)
                .with("profile", "{points: {%1$s_%2$s: {%1$s: %2$s}}}".formatted(table, register));
    }

    @Override
    public Optional<Simulator> simulator(int address, InstantSource time) {
        return Optional.empty();
    }

    private record Configured(String device, ModbusUnit unit, Profile profile) implements Blueprint {
        @Override
        public Description catalogue() {
            return profile.description();
        }

        @Override
        public Driver newDriver(String archivePosition) {
            return new GenericDriver(device, unit, profile);
        }

        @Override
        public PollCost pollCost() {
            Framing framing = unit.framing();
            List<ReadBlock> reads = profile.usualReads();
            int bytes = reads.stream()
                    .mapToInt(read -> framing.frameLength(6)
                            + framing.frameLength(3 + read.range().replyLength()))
                    .sum();
            return new PollCost(reads.size(), bytes);
        }

        @Override
        public Duration pause() {
            return profile.pause();
        }
    }
}
