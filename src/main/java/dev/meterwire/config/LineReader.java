package dev.meterwire.config;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.FramingOption;
import dev.meterwire.device.Model;
import dev.meterwire.device.Wiring;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.protocol.SerialFormat.Parity;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Mistakes;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the lines. Their settings default to what their models share. */
final class LineReader {
    static final int HIGHEST_BAUD = 4_000_000;

    private static final int MAX_DEVICES = 256;

    private static final Key<String> ID =
            Key.of("id", ValueType.id(), "Its name in logs and metrics.").required();
    private static final Key<Integer> BAUD = Key.of(
                    "baud",
                    ValueType.integer(1, HIGHEST_BAUD),
                    "Its speed. Behind `tcp://` or `listen://` it only sets the timing, so give what the far end uses.")
            .whenAbsent("the lowest factory speed that all its models have");
    private static final Key<Parity> PARITY = Key.of(
                    "parity",
                    ValueType.oneOf(List.of("none", "even", "odd"), List.of("n", "e", "o"))
                            .readBy(LineReader::parity),
                    "Its parity.")
            .orElse("none");
    private static final Key<Integer> DATA_BITS = Key.of(
                    "data_bits",
                    ValueType.integer(7, 8),
                    "Seven is for a line on which every device has `framing: ascii`.")
            .orElse("8");
    private static final Key<Integer> STOP_BITS = Key.of(
                    "stop_bits", ValueType.integer(1, 2), "We assume that an instrument with one stop bit accepts two.")
            .whenAbsent("the most that a model needs");
    private static final Key<Direction> DIRECTION = Key.of(
                    "direction",
                    ValueType.keyword(Direction.class),
                    "Who turns an RS-485 transceiver: the `adapter` itself (RTS stays high), the Linux driver (`kernel`), or the agent through RTS (`rts`, `rts_inverted`). Prefer the first two: the agent can let go late and lose a quick reply.")
            .orElse("adapter");
    private static final Key<Duration> CONNECT_DELAY = Key.of(
                    "connect_delay",
                    ValueType.duration("0ms", "1m"),
                    "The wait after the port opens or a connection is made, for a server that is deaf at first.")
            .orElse("0ms");
    private static final Key<List<Node>> DEVICES = Key.of(
                    "devices",
                    ValueType.listOf(DeviceReader.SECTION).readBy(Node::list),
                    "Its instruments, up to " + MAX_DEVICES + ".")
            .required();

    static final ValueType<Section> SECTION = ValueType.section(
            ID,
            PortReader.PORT,
            BAUD,
            PARITY,
            DATA_BITS,
            STOP_BITS,
            DIRECTION,
            CONNECT_DELAY,
            PortReader.GREETING,
            PortReader.ALLOW,
            DEVICES);

    private final List<String> warnings;
    private final UniqueNames ids = new UniqueNames();
    private final PortReader portReader = new PortReader();
    private final DeviceReader deviceReader = new DeviceReader();

    LineReader(List<String> warnings) {
        this.warnings = warnings;
    }

    LineConfig line(Node node) {
        Section line = node.section();
        Mistakes mistakes = new Mistakes();
        mistakes.check(() -> SECTION.read(node));
        Optional<String> id = mistakes.attempt(() -> ids.claimId(ID.node(line), "line"));
        Optional<PortName> port = mistakes.attempt(() -> portReader.port(line));
        List<Node> entries = mistakes.attempt(() -> entries(line)).orElse(List.of());
        Map<Node, DeviceConfig> read = new LinkedHashMap<>();
        entries.forEach(entry -> mistakes.attempt(() -> deviceReader.device(entry, port.orElse(null)))
                .ifPresent(device -> read.put(entry, device)));
        mistakes.check(() -> checkAddresses(read, entries.size()));
        Optional<Boolean> modbusTcp = mistakes.attempt(() -> isModbusTcp(read.keySet()));
        Optional<Direction> direction = port.flatMap(known -> mistakes.attempt(() -> direction(line, known)));
        Optional<SerialFormat> format = read.isEmpty() ? Optional.empty() : mistakes.attempt(() -> format(line, read));
        mistakes.throwIfAny();

        LineConfig serial = new LineConfig(
                        id.orElseThrow(),
                        port.orElseThrow(),
                        format.orElseThrow(),
                        direction.orElseThrow(),
                        List.copyOf(read.values()),
                        line.fingerprint())
                .withConnectDelay(CONNECT_DELAY.get(line));
        LineConfig config = modbusTcp.orElseThrow() ? serial.overModbusTcp() : serial;
        if (config.load() > 1) {
            warnings.add(line.describe("its polls need %.0f %% of the line, so all will be slower than asked"
                    .formatted(100 * config.load())));
        }
        return config;
    }

    private static List<Node> entries(Section line) {
        List<Node> entries = DEVICES.get(line);
        if (entries.isEmpty() || entries.size() > MAX_DEVICES) {
            throw DEVICES.node(line).error("list from 1 to " + MAX_DEVICES + " devices");
        }
        return entries;
    }

    private static Direction direction(Section line, PortName port) {
        Direction direction = DIRECTION.get(line);
        if (direction != Direction.ADAPTER && port.isRemote()) {
            throw DIRECTION.node(line).error("a serial device server turns its own transceiver; leave this out");
        }
        return direction;
    }

    private static boolean isModbusTcp(Set<Node> entries) {
        boolean any = entries.stream().map(Node::section).anyMatch(FramingOption::isModbusTcp);
        for (Node entry : entries) {
            if (any && !FramingOption.isModbusTcp(entry.section())) {
                throw entry.error("another device on this line has 'framing: tcp', so this one needs it too");
            }
        }
        return any;
    }

    private static void checkAddresses(Map<Node, DeviceConfig> devices, int onTheLine) {
        UniqueNames addresses = new UniqueNames();
        Mistakes mistakes = new Mistakes();
        devices.forEach((entry, device) -> mistakes.check(() -> {
            Wiring.Addresses rule = device.model().wiring().addresses();
            Node node = DeviceReader.ADDRESS.node(entry.section());
            String address = rule.space() + " " + device.address();
            addresses.claim(address, node, "two devices on this line have the " + address + "; each needs its own");
            if (device.address() == 0
                    && rule.zeroIsAnyone()
                    && onTheLine > 1
                    && !FramingOption.isModbusTcp(entry.section())) {
                throw node.error(
                        "address 0 reaches every instrument, so it needs a line to itself; use the instrument's own address");
            }
        }));
        mistakes.throwIfAny();
    }

    private SerialFormat format(Section line, Map<Node, DeviceConfig> read) {
        List<DeviceConfig> devices = List.copyOf(read.values());
        List<Model> models =
                devices.stream().map(DeviceConfig::model).distinct().toList();
        Parity parity = PARITY.get(line);
        if (PARITY.isGiven(line)) {
            requireOfAll(PARITY.node(line), models, Wiring::parities, parity, Parity::word);
        }
        int dataBits = DATA_BITS.get(line);
        if (dataBits == 7
                && read.keySet().stream().anyMatch(entry -> FramingOption.read(entry.section()) != Framing.ASCII)) {
            throw DATA_BITS
                    .node(line)
                    .error("seven bits carry only Modbus ASCII, so every device needs 'framing: ascii'");
        }
        return new SerialFormat(baud(line, devices), parity, stopBits(line, models, parity), dataBits);
    }

    private static int baud(Section line, List<DeviceConfig> devices) {
        List<Model> models = devices.stream()
                .filter(device -> device.baud() == null)
                .map(DeviceConfig::model)
                .distinct()
                .toList();
        if (BAUD.isGiven(line)) {
            requireOfAll(BAUD.node(line), models, Wiring::bauds, BAUD.get(line), String::valueOf);
            return BAUD.get(line);
        }
        if (models.isEmpty()) {
            return requireNonNull(devices.get(0).baud());
        }
        Predicate<Integer> shared =
                baud -> models.stream().allMatch(model -> model.wiring().bauds().contains(baud));
        return models.stream()
                .map(model -> model.wiring().baud())
                .filter(shared)
                .min(Comparator.naturalOrder())
                .orElseThrow(() -> line.error("its models share no factory speed; give 'baud'"));
    }

    private static Parity parity(Node node) {
        return Stream.of(Parity.values())
                .filter(known ->
                        Set.of(known.word(), known.word().substring(0, 1)).contains(node.word()))
                .findFirst()
                .orElseThrow(() -> node.expected("none, even or odd"));
    }

    /** An instrument that sends one stop bit is taken to accept two. */
    private int stopBits(Section line, List<Model> models, Parity parity) {
        Model strictest = Collections.max(
                models, Comparator.comparingInt(model -> model.wiring().stopBits()));
        int needed = parity == Parity.NONE ? strictest.wiring().stopBits() : 1;
        int given = STOP_BITS.find(line).orElse(needed);
        if (given < needed) {
            warnings.add(STOP_BITS.node(line).describe("without parity, " + strictest.id() + " expects two stop bits"));
        }
        return given;
    }

    static <T extends Comparable<T>> void requireOfAll(
            Node node,
            List<Model> models,
            Function<Wiring, Collection<T>> offered,
            T wanted,
            Function<T, String> word) {
        for (Model model : models) {
            Collection<T> choices = offered.apply(model.wiring());
            if (!choices.contains(wanted)) {
                String known = choices.stream().sorted().map(word).collect(Collectors.joining(", "));
                throw node.error(model.id() + " cannot work with " + word.apply(wanted) + "; it has " + known);
            }
        }
    }
}
