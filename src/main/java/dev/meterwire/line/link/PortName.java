package dev.meterwire.line.link;

import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Endpoint;
import io.vertx.core.Context;
import java.util.Optional;

/** Where a line is connected. */
public sealed interface PortName {
    /** A link that calls back on the context's event loop. */
    Link link(Context context, SerialFormat format, Direction direction);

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

    /** A serial device server that passes raw bytes. */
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

    /** Empty if the text looks like a URL, but is not {@code tcp://host:port}. */
    static Optional<PortName> parse(String text) {
        String scheme = "tcp://";
        if (text.regionMatches(true, 0, scheme, 0, scheme.length())) {
            return Endpoint.parse(text.substring(scheme.length()), -1).map(Tcp::new);
        }
        return text.isEmpty() || text.contains("://") ? Optional.empty() : Optional.of(new Serial(text));
    }
}
