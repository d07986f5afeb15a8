package dev.meterwire.device;

import dev.meterwire.protocol.Request;
import java.util.Optional;

/** The line, as a scan lends it to a model that looks for its own instruments. */
@FunctionalInterface
public interface Probe {
    /**
     * Sends a request, and waits for the reply's data. Empty if it is refused or not answered.
     *
     * @throws IllegalArgumentException if the request could change the instrument
     */
    Optional<byte[]> read(Request request);
}
