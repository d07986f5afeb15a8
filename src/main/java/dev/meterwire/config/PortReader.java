package dev.meterwire.config;

import dev.meterwire.line.link.AddressRange;
import dev.meterwire.line.link.Greeting;
import dev.meterwire.line.link.PortName;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Reads where each line is connected, and checks that no two lines claim one wire. */
final class PortReader {
    static final Key<PortName> PORT = Key.of(
                    "port",
                    ValueType.text(
                            node -> PortName.parse(node.text()).orElseThrow(() -> node.expected(PortName.FORMS))),
                    "A serial port like `/dev/ttyUSB0` or `COM3`, preferably by its [stable name](command-line.md#ports). Or [on a network](networks.md): `tcp://HOST:PORT` for a serial device server or Modbus TCP, `rfc2217://HOST:PORT`, or `listen://HOST:PORT` for a modem that calls in.")
            .required();
    static final Key<Greeting> GREETING = Key.of(
                    "greeting",
                    ValueType.text(node -> Greeting.parse(node.text())
                            .orElseThrow(() -> node.error("give from 1 to " + Greeting.LONGEST + " characters"))),
                    "With `listen://`: the text or hexadecimal bytes that the line's [modem](networks.md#modems-that-call-in) sends first. It is no password.")
            .whenAbsent("any caller, if the line is alone on its port");
    static final Key<List<AddressRange>> ALLOW = Key.of(
                    "allow",
                    ValueType.listOf(ValueType.text(node -> AddressRange.parse(node.text())
                            .orElseThrow(() -> node.expected(
                                    "an IP address, or a range like 10.8.0.0/16 or 10.8.0.1-10.8.0.99")))),
                    "With `listen://`: the addresses from which the modem may call, like `10.8.0.0/16`.")
            .whenAbsent("all");

    private final UniqueNames wires = new UniqueNames();

    /** For each listening port, the first line on it. */
    private final Map<String, PortName.Listen> listening = new HashMap<>();

    PortName port(Section line) {
        PortName port = PORT.get(line);
        if (port instanceof PortName.Listen listen) {
            return modem(line, listen.address());
        }
        for (Key<?> key : List.of(GREETING, ALLOW)) {
            if (key.isGiven(line)) {
                throw key.node(line).error("this is for a modem that calls in, on a port like listen://0.0.0.0:4001");
            }
        }
        wires.claim(
                identity(port),
                PORT.node(line),
                "two lines use the port " + port + "; put all its devices on one line");
        return port;
    }

    private PortName modem(Section line, Endpoint address) {
        if (ALLOW.isGiven(line) && ALLOW.get(line).isEmpty()) {
            throw ALLOW.node(line).error("list at least one address, or leave this out to allow all");
        }
        PortName.Listen port = new PortName.Listen(address, GREETING.find(line).orElse(null), ALLOW.get(line));
        PortName.Listen first = listening.putIfAbsent(identity(port), port);
        if (first != null && (first.greeting() == null || port.greeting() == null)) {
            throw PORT.node(line).error("several lines share " + port + ", so each needs a 'greeting'");
        }

        for (String bytes :
                port.greeting() == null ? List.<String>of() : port.greeting().forms()) {
            wires.claim(
                    identity(port) + " " + bytes, GREETING.node(line), "two lines on " + port + " have this greeting");
        }
        return port;
    }

    /** The same for every name of one port, as far as can be told now. */
    private static String identity(PortName port) {
        String name = port.toString();
        if (port.isRemote() || name.matches("(?i)COM\\d+")) {
            return name.toLowerCase(Locale.ROOT).replaceFirst("^\\w+://", "tcp://");
        }
        try {
            Path path = Path.of("/dev").resolve(name).normalize();
            return (Files.exists(path) ? path.toRealPath() : path).toString();
        } catch (IOException | InvalidPathException e) {
            return name;
        }
    }
}
