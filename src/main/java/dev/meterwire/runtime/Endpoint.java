package dev.meterwire.runtime;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host and a TCP port. */
public record Endpoint(String host, int port) {
    private static final Pattern FORM = Pattern.compile("(?:\\[([0-9A-Fa-f:.%\\w]+)]|([\\w.-]+))(?::(\\d{1,5}))?/?");
    private static final int HIGHEST_PORT = 65_535;

    /** Reads {@code host:port} or {@code [ipv6]:port}; a negative default means that the port must be given. */
    public static Optional<Endpoint> parse(String text, int defaultPort) {
        Matcher matcher = FORM.matcher(text);
        if (!matcher.matches()) {
            return Optional.empty();
        }
        String host = matcher.group(1) != null ? matcher.group(1) : matcher.group(2);
        int port = matcher.group(3) != null ? Integer.parseInt(matcher.group(3)) : defaultPort;
        return port < 0 || port > HIGHEST_PORT ? Optional.empty() : Optional.of(new Endpoint(host, port));
    }

    public boolean isLoopback() {
        return Hosts.isLoopback(host);
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
