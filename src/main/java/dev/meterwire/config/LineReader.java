package dev.meterwire.config;

import dev.meterwire.device.Model;
import dev.meterwire.device.Wiring;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.protocol.SerialFormat.Parity;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the lines. Their settings default to what their models share. */
final class LineReader {
    private static final int MAX_DEVICES = 256;

    private final List<String> warnings;
    private final UniqueNames ids = new UniqueNames();
    private final UniqueNames ports = new UniqueNames();
    private final DeviceReader deviceReader = new DeviceReader();

    LineReader(List<String> warnings) {
        this.warnings = warnings;
    }

    LineConfig line(Node node) {
        Section line = node.section().allow("id", "port", "baud", "parity", "stop_bits", "direction", "devices");
        String id = ids.claimId(line.require("id"), "line");
        PortName port = port(line.require("port"));
        List<Node> entries = line.require("devices").list();
        if (entries.isEmpty() || entries.size() > MAX_DEVICES) {
            throw line.require("devices").error("list from 1 to " + MAX_DEVICES + " devices");
        }
        List<DeviceConfig> devices = entries.stream()
                .map(entry -> deviceReader.device(entry.section(), port instanceof PortName.Tcp))
                .toList();
        checkAddresses(devices, entries);
        Direction direction = line.find("direction")
                .map(value -> value.keyword(Direction.class))
                .orElse(Direction.ADAPTER);
        if (direction != Direction.ADAPTER && port instanceof PortName.Tcp) {
            throw line.require("direction").error("a serial device server turns its own transceiver; leave this out");
        }
        List<Model> models =
                devices.stream().map(DeviceConfig::model).distinct().toList();
        Parity parity = parity(line, models);
        SerialFormat format = new SerialFormat(baud(line, models), parity, stopBits(line, models, parity));
        LineConfig config = new LineConfig(id, port, format, direction, devices, line.fingerprint());
        if (config.load() > 1) {
            warnings.add(line.describe("its polls need %.0f %% of the line, so all will be slower than asked"
                    .formatted(100 * config.load())));
        }
        return config;
    }

    private PortName port(Node node) {
        PortName port = PortName.parse(node.text())
                .orElseThrow(() -> node.expected("a serial port like /dev/ttyUSB0 or COM3, or tcp://host:port"));
        ports.claim(identity(port), node, "two lines use the port " + port + "; put all its devices on one line");
        return port;
    }

    /** The same for every name of one port, as far as can be told now. */
    private static String identity(PortName port) {
        String name = port.toString();
        if (port instanceof PortName.Tcp || name.matches("(?i)COM\\d+")) {
            return name.toLowerCase(Locale.ROOT);
        }
        try {
            Path path = Path.of("/dev").resolve(name).normalize();
            return (Files.exists(path) ? path.toRealPath() : path).toString();
        } catch (IOException | InvalidPathException e) {
            return name;
        }
    }

    private static void checkAddresses(List<DeviceConfig> devices, List<Node> entries) {
        UniqueNames addresses = new UniqueNames();
        for (int index = 0; index < devices.size(); index++) {
            DeviceConfig device = devices.get(index);
            Wiring.Addresses rule = device.model().wiring().addresses();
            Node node = entries.get(index).section().require("address");
            String address = rule.space() + " " + device.address();
            addresses.claim(address, node, "two devices on this line have the " + address + "; each needs its own");
            if (device.address() == 0 && rule.zeroIsAnyone() && devices.size() > 1) {
                throw node.error(
                        "address 0 reaches every instrument, so it needs a line to itself; use the instrument's own address");
            }
        }
    }

    private static int baud(Section line, List<Model> models) {
        Optional<Node> given = line.find("baud");
        if (given.isPresent()) {
            int baud = given.get().integer(1, 4_000_000);
            requireOfAll(given.get(), models, Wiring::bauds, baud, String::valueOf);
            return baud;
        }
        Predicate<Integer> shared =
                baud -> models.stream().allMatch(model -> model.wiring().bauds().contains(baud));
        return models.stream()
                .map(model -> model.wiring().baud())
                .filter(shared)
                .min(Comparator.naturalOrder())
                .orElseThrow(() -> line.error("its models share no factory speed; give 'baud'"));
    }

    private static Parity parity(Section line, List<Model> models) {
        Optional<Node> given = line.find("parity");
        if (given.isEmpty()) {
            return Parity.NONE;
        }
        Parity parity = Stream.of(Parity.values())
                .filter(known -> Set.of(known.word(), known.word().substring(0, 1))
                        .contains(given.get().word()))
                .findFirst()
                .orElseThrow(() -> given.get().expected("none, even or odd"));
        requireOfAll(given.get(), models, Wiring::parities, parity, Parity::word);
        return parity;
    }

    /** An instrument that sends one stop bit is taken to accept two. */
    private int stopBits(Section line, List<Model> models, Parity parity) {
        Model strictest = Collections.max(
                models, Comparator.comparingInt(model -> model.wiring().stopBits()));
        int needed = parity == Parity.NONE ? strictest.wiring().stopBits() : 1;
        int given = line.find("stop_bits").map(node -> node.integer(1, 2)).orElse(needed);
        if (given < needed) {
            warnings.add(
                    line.require("stop_bits").describe("without parity, " + strictest.id() + " expects two stop bits"));
        }
        return given;
    }

    private static <T extends Comparable<T>> void requireOfAll(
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
