package dev.meterwire.device.vsn2;

import dev.meterwire.device.Blueprint;
import dev.meterwire.device.Model;
import dev.meterwire.device.Probe;
import dev.meterwire.device.Sighting;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.Wiring;
import dev.meterwire.device.WordOrder;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import java.time.Duration;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The model of the VSN-2 water-cut meter: its wiring, its options, and how a scan recognises it. */
public final class Vsn2 implements Model {
    private static final Wiring WIRING = new Wiring(
            List.of(1200, 2400, 4800, 9600),
            9600,
            EnumSet.allOf(SerialFormat.Parity.class),
            2,
            Duration.ZERO,
            Duration.ofMillis(300),
            Wiring.Addresses.modbus(1, 247));

    @Override
    public String id() {
        return "vsn2";
    }

    @Override
    public List<String> aliases() {
        return List.of("ВСН-2");
    }

    @Override
    public String title() {
        return "VSN-2 water-cut meter";
    }

    @Override
    public Wiring wiring() {
        return WIRING;
    }

    @Override
    public List<Key<?>> keys() {
        return List.of(WordOrder.KEY);
    }

    @Override
    public Blueprint configure(int address, Section device) {
        WordOrder order = WordOrder.read(device);
        return Blueprint.of(
                Vsn2Driver.DESCRIPTION, new Blueprint.PollCost(1, 31), () -> new Vsn2Driver(address, order));
    }

    /** It has registers 1 to 9, and none on either side of them. */
    @Override
    public Optional<Sighting> recognise(Probe probe, ModbusUnit unit) {
        int first = Vsn2Driver.FIRST_REGISTER;
        return probe.read(unit.readHolding(first, Vsn2Driver.REGISTERS))
                .filter(data -> probe.read(unit.readHolding(first - 1, 1)).isEmpty())
                .filter(data -> probe.read(unit.readHolding(first + Vsn2Driver.REGISTERS, 1))
                        .isEmpty())
                .map(data -> sighting(unit.address(), data));
    }

    /** The vendor does not state the word order, but the wrong one seldom gives four believable numbers. */
    private Sighting sighting(int address, byte[] data) {
        List<WordOrder> believable = Stream.of(WordOrder.values())
                .filter(order -> Vsn2Driver.isBelievable(data, order))
                .toList();
        if (believable.size() != 1) {
            return Sighting.of(this, address, "its word_order could not be told: compare the values with its display");
        }
        return Sighting.of(this, address, "")
                .with("word_order", believable.get(0).keyword());
    }

    @Override
    public Optional<Simulator> simulator(int address, InstantSource time) {
        return Optional.of(new Vsn2Simulator(address, WordOrder.HIGH_FIRST, time));
    }
}
