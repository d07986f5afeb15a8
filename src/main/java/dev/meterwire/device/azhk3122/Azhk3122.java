package dev.meterwire.device.azhk3122;

import dev.meterwire.device.Blueprint;
import dev.meterwire.device.FramingOption;
import dev.meterwire.device.Model;
import dev.meterwire.device.Probe;
import dev.meterwire.device.Sighting;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.Wiring;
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

/** The model of the AZhK-3122.P.I conductivity analyzer: its wiring, its options, and how a scan recognises it. */
public final class Azhk3122 implements Model {
    /** In the order of their codes. */
    static final List<Integer> BAUDS = List.of(1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200);

    static final int MAX_ADDRESS = 247;

    private static final Wiring WIRING = new Wiring(
            BAUDS,
            9600,
            EnumSet.allOf(SerialFormat.Parity.class),
            2,
            Duration.ZERO,
            Duration.ofMillis(200),
            Wiring.Addresses.modbus(1, MAX_ADDRESS));

    private static final Key<Variant> VARIANT = Key.of(
                    "variant",
                    ValueType.keyword(Variant.class),
                    "Which one it is. Needed if it refuses function 11h, since their error bits differ.")
            .whenAbsent("what it reports");
    private static final Key<String> CONDUCTIVITY_UNIT = Key.of(
            "conductivity_unit",
            ValueType.text(Azhk3122::conductivityUnit),
            "`uS/cm` or `mS/cm`, as the display shows it. It labels the values and does not convert them.");

    @Override
    public String id() {
        return "azhk3122";
    }

    @Override
    public List<String> aliases() {
        return List.of("AZhK-3122.P.I", "AZhK", "AGK-3122", "AGK-3122PI", "АЖК-3122.П.И", "АЖК-3122", "АЖК");
    }

    @Override
    public String title() {
        return "AZhK-3122.P.I conductivity analyzer";
    }

    @Override
    public Wiring wiring() {
        return WIRING;
    }

    @Override
    public List<Key<?>> keys() {
        return List.of(VARIANT, CONDUCTIVITY_UNIT, FramingOption.DECLARATION);
    }

    @Override
    public Blueprint configure(int address, Section device) {
        Variant variant = VARIANT.find(device).orElse(null);
        String conductivityUnit = CONDUCTIVITY_UNIT.find(device).orElse("");
        Framing framing = FramingOption.read(device);
        ModbusUnit unit = ModbusUnit.rtu(address).framed(framing);
        return Blueprint.of(
                Layout.of(Variant.WALL, conductivityUnit).description(),
                new Blueprint.PollCost(1, framing.frameLength(6) + framing.frameLength(3 + 2 * Readings.COUNT)),
                () -> new Azhk3122Driver(unit, variant, conductivityUnit));
    }

    @Override
    public Optional<Sighting> recognise(Probe probe, ModbusUnit unit) {
        return probe.read(ServerId.request(unit))
                .map(ServerId::of)
                .filter(serverId -> serverId.text().contains("3122"))
                .map(serverId -> Sighting.of(
                        this,
                        unit.address(),
                        serverId.text()
                                + (serverId.variant().isPresent() ? "" : "; add 'variant: panel' or 'variant: wall'")));
    }

    @Override
    public Optional<Simulator> simulator(int address, InstantSource time) {
        return Optional.of(new Azhk3122Simulator(address, Variant.PANEL, time));
    }

    private static String conductivityUnit(Node node) {
        // The micro sign and the Greek letter look alike, and both get typed.
        return switch (node.word().replace('\u03BC', 'u').replace('\u00B5', 'u')) {
            case "us/cm", "мксм/см" -> "µS/cm";
            case "ms/cm", "мсм/см" -> "mS/cm";
            default -> throw node.expected("uS/cm or mS/cm, as the analyzer's display shows it");
        };
    }
}
