package dev.meterwire.device;

import dev.meterwire.protocol.Request;
import java.util.Optional;

/** Read-only access to the line, with which a model recognises its own instruments during a scan. */
@FunctionalInterface
public interface Probe {
    /**
     * Sends a request, and waits for the reply's data. Empty if it is refused or not answered.
     *
     * @throws IllegalArgumentException if the request could change the instrument
     */
    Optional<byte[]> read(Request request);
}
