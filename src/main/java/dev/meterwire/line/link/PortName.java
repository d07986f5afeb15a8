package dev.meterwire.line.link;

import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Endpoint;
import io.vertx.core.Context;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where a line is connected. */
public sealed interface PortName {
    /** The forms that {@link #parse} takes, for an error message. */
    String FORMS =
            "a serial port like /dev/ttyUSB0 or COM3, tcp://HOST:PORT, rfc2217://HOST:PORT or listen://HOST:PORT";

    /** A link that calls back on the context's event loop. */
    Link link(Context context, SerialFormat format, Direction direction);

    /** Whether a network lies between the agent and the wire. */
    default boolean isRemote() {
        return !(this instanceof Serial);
    }

    /** Whether the agent sets the wire's speed and parity. Otherwise the device at the far end keeps its own. */
    default boolean canRetune() {
        return this instanceof Serial || this instanceof Rfc2217;
    }

    /** Names the wire that it leads to. Unlike {@code toString}, it tells apart the lines that share a listening port. */
    default String wireName() {
        return toString();
    }

    /** The same port for a person at the command line, who would rather wait for a modem's call than hear of none. */
    default PortName waitingForCall() {
        return this;
    }

    /** A device path, or a name like COM3. */
    record Serial(String path) implements PortName {
        @Override
        public Link link(Context context, SerialFormat format, Direction direction) {
            return new SerialLink(context, path, format, direction);
        }

        @Override
        public String toString() {
            return path;
        }
    }

    /** A serial device server that passes raw bytes, or a Modbus TCP server. */
    record Tcp(Endpoint server) implements PortName {
        @Override
        public Link link(Context context, SerialFormat format, Direction direction) {
            return new TcpLink(context, server);
        }

        @Override
        public String toString() {
            return "tcp://" + server;
        }
    }

    /** A serial device server that takes its port's settings from the agent. */
    record Rfc2217(Endpoint server) implements PortName {
        @Override
        public Link link(Context context, SerialFormat format, Direction direction) {
            return new Rfc2217Link(context, server, format);
        }

        @Override
        public String toString() {
            return "rfc2217://" + server;
        }
    }

    /**
     * A modem that calls the agent.
     *
     * @param greeting null to take any caller, which only a line that is alone on its port can do
     * @param allow the addresses from which the modem may call; empty for all
     * @param firstCallWait how long the first opening waits for a call before it fails
     */
    record Listen(Endpoint address, @Nullable Greeting greeting, List<AddressRange> allow, Duration firstCallWait)
            implements PortName {
        public Listen {
            allow = List.copyOf(allow);
        }

        public Listen(Endpoint address, @Nullable Greeting greeting, List<AddressRange> allow) {
            this(address, greeting, allow, Duration.ZERO);
        }

        @Override
        public Link link(Context context, SerialFormat format, Direction direction) {
            return new ListenLink(context, this);
        }

        @Override
        public String wireName() {
            return greeting == null ? toString() : this + " " + greeting;
        }

        @Override
        public PortName waitingForCall() {
            return new Listen(address, greeting, allow, Duration.ofMinutes(5));
        }

        boolean allows(String caller) {
            return allow.isEmpty() || allow.stream().anyMatch(range -> range.contains(caller));
        }

        @Override
        public String toString() {
            return "listen://" + address;
        }
    }

    /** Empty if the text looks like a URL, but is none of the {@link #FORMS}. */
    static Optional<PortName> parse(String text) {
        int separator = text.indexOf("://");
        if (separator < 0) {
            return text.isEmpty() ? Optional.empty() : Optional.of(new Serial(text));
        }
        Optional<Endpoint> endpoint = Endpoint.parse(text.substring(separator + 3), -1);
        return switch (text.substring(0, separator).toLowerCase(Locale.ROOT)) {
            case "tcp" -> endpoint.map(Tcp::new);
            case "rfc2217" -> endpoint.map(Rfc2217::new);
            case "listen" ->
                endpoint.filter(address -> address.port() > 0).map(address -> new Listen(address, null, List.of()));
            default -> Optional.empty();
        };
    }
}
