package dev.meterwire.device;

import java.util.Optional;

/** A stand-in for an instrument. Safe to use from any thread. */
public interface Simulator {
    /** The reply to one whole request; empty if the request is not for it, or is not answered. */
    Optional<byte[]> answer(byte[] request);
}
