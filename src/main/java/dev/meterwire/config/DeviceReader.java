package dev.meterwire.config;

import dev.meterwire.device.Access;
import dev.meterwire.device.Blueprint;
import dev.meterwire.device.FramingOption;
import dev.meterwire.device.Model;
import dev.meterwire.device.Models;
import dev.meterwire.device.Wiring;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.FailsafeRule;
import dev.meterwire.line.ReportRule;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.Framing;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Mistakes;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the devices. Each model reads its own options. */
final class DeviceReader {
    private static final Duration NETWORK_ALLOWANCE = Duration.ofMillis(300);
    /** GPRS takes a second or two for a round trip, and several while it wakes a channel up. */
    private static final Duration MOBILE_ALLOWANCE = Duration.ofSeconds(5);

    private static final int HIGHEST_UNIT_ID = 255;

    private static final Key<String> ID = Key.of(
                    "id", ValueType.id(), "Its name, which is unique in the file and stands in its topics.")
            .required();
    static final Key<Integer> ADDRESS = Key.of(
                    "address",
                    ValueType.integer(0, Integer.MAX_VALUE),
                    "Its address on the line. For a VSE this is its serial number, and over Modbus TCP its unit id, from 0 to 255.")
            .required();
    private static final Key<Duration> POLL = Key.of(
                    "poll",
                    ValueType.duration("0ms", "7d"),
                    "How often it is read, without drift. `0ms` is as fast as the line allows. On an overbooked line, the device that has waited longest goes first.")
            .orElse("1s");
    private static final Key<Duration> TIMEOUT = Key.of(
                    "timeout",
                    ValueType.duration("1ms", "30s"),
                    "The wait from the end of a request to the first byte of its reply.")
            .whenAbsent("the model's; 300 ms more over a network, and 5 s more for a modem that calls in");
    static final Key<Integer> BAUD = Key.of(
                    "baud",
                    ValueType.integer(1, LineReader.HIGHEST_BAUD),
                    "Its own speed, where instruments at different speeds share one pair of wires. It needs a serial port or `rfc2217://`.")
            .whenAbsent("the line's");
    private static final Key<String> SERIAL_NUMBER = Key.of(
            "serial_number",
            ValueType.text(),
            "The serial number that the instrument must have. With any other, the device is offline and is written nothing.");
    private static final Key<Section> FAILSAFE = Key.of(
            "failsafe", FailsafeReader.SECTION, "What to set when supervision is lost. See [commands](commands.md).");

    static final ValueType<Section> SECTION = ValueType.variants(
            List.of(
                    ID,
                    Models.KEY,
                    ADDRESS,
                    FramingOption.DECLARATION,
                    BAUD,
                    POLL,
                    TIMEOUT,
                    SERIAL_NUMBER,
                    Access.WRITABLE,
                    Access.LIMITS,
                    ReportReader.KEY,
                    FAILSAFE),
            Models.KEY,
            Models.all(),
            Model::id,
            DeviceReader::ownKeys);

    private final UniqueNames ids = new UniqueNames();

    /** @param port null if the line's is wrong; the device's own mistakes are still looked for */
    DeviceConfig device(Node entry, @Nullable PortName port) {
        Section device = entry.section();
        Mistakes mistakes = new Mistakes();
        mistakes.check(() -> SECTION.read(entry));
        Optional<String> id = mistakes.attempt(() -> ids.claimId(ID.node(device), "device"));
        Optional<DeviceConfig> config =
                mistakes.attempt(() -> configure(device, id.orElse(""), Models.KEY.get(device), port));
        mistakes.throwIfAny();
        return config.orElseThrow();
    }

    private static DeviceConfig configure(Section device, String id, Model model, @Nullable PortName port) {
        Mistakes mistakes = new Mistakes();
        mistakes.check(() -> checkFraming(device, model, port));
        int address = mistakes.attempt(() -> address(device, model))
                .orElse(model.wiring().addresses().min());
        Optional<Integer> baud = mistakes.attempt(() -> BAUD.isGiven(device) ? baud(device, model, port) : null);
        Optional<Blueprint> blueprint = mistakes.attempt(() -> model.configure(address, device));
        Optional<Access> access = blueprint.flatMap(known -> mistakes.attempt(() -> Access.read(device, known)));
        Optional<ReportRule> report = blueprint.flatMap(known -> mistakes.attempt(
                () -> ReportReader.read(device, known.catalogue()).orElse(null)));
        Optional<FailsafeRule> failsafe = blueprint
                .filter(known -> FAILSAFE.isGiven(device))
                .flatMap(known -> mistakes.attempt(() -> FailsafeReader.read(FAILSAFE.get(device), known)));
        Optional<String> serialNumber = blueprint
                .filter(known -> SERIAL_NUMBER.isGiven(device))
                .flatMap(known -> mistakes.attempt(() -> serialNumber(SERIAL_NUMBER.node(device), known)));
        mistakes.throwIfAny();
        return new DeviceConfig(
                id,
                model,
                address,
                blueprint.orElseThrow(),
                access.orElseThrow(),
                POLL.get(device),
                TIMEOUT.find(device).orElse(model.wiring().timeout().plus(allowanceFor(port))),
                report.orElse(null),
                failsafe.orElse(null),
                serialNumber.orElse(null),
                baud.orElse(null));
    }

    private static int address(Section device, Model model) {
        Wiring.Addresses range = model.wiring().addresses();
        return FramingOption.isModbusTcp(device)
                ? ADDRESS.node(device).integer(0, HIGHEST_UNIT_ID)
                : ADDRESS.node(device).integer(range.min(), range.max());
    }

    /** Every device has {@code framing}. A model lists it only to say that it speaks ASCII. */
    private static List<Key<?>> ownKeys(Model model) {
        return Key.including(model.keys(), model.options()).stream()
                .filter(key -> !key.name().equals(FramingOption.KEY))
                .toList();
    }

    private static void checkFraming(Section device, Model model, @Nullable PortName port) {
        String problem = null;
        if (FramingOption.DECLARATION.isGiven(device) && !FramingOption.offersTcp(model)) {
            problem = model.id() + " does not speak Modbus; leave this out";
        } else if (FramingOption.read(device) == Framing.ASCII && !FramingOption.offersAscii(model)) {
            problem = model.id() + " does not speak Modbus ASCII";
        } else if (FramingOption.isModbusTcp(device) && port != null && port.canRetune()) {
            problem = "Modbus TCP needs a line whose port is tcp://HOST:PORT";
        }
        if (problem != null) {
            throw FramingOption.DECLARATION.node(device).error(problem);
        }
    }

    private static Duration allowanceFor(@Nullable PortName port) {
        return port instanceof PortName.Listen
                ? MOBILE_ALLOWANCE
                : port != null && port.isRemote() ? NETWORK_ALLOWANCE : Duration.ZERO;
    }

    private static int baud(Section device, Model model, @Nullable PortName port) {
        if (port != null && !port.canRetune()) {
            throw BAUD.node(device)
                    .error("the far end of " + port
                            + " keeps one speed; a device's own needs a serial port or rfc2217://");
        }
        int baud = BAUD.get(device);
        LineReader.requireOfAll(BAUD.node(device), List.of(model), Wiring::bauds, baud, String::valueOf);
        return baud;
    }

    private static String serialNumber(Node node, Blueprint blueprint) {
        if (!blueprint.newDriver("").hasSerialNumber()) {
            throw node.error("this model does not report a serial number");
        }
        // A label may print leading zeros that the instrument does not send.
        return node.text().replaceFirst("^0+(?=\\d+$)", "");
    }
}
