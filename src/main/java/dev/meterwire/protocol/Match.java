package dev.meterwire.protocol;

/** The result of comparing the input, at one offset, with the reply that a request expects. */
public sealed interface Match {
    enum Not implements Match {
        /** They are not its reply. */
        THIS,

        /** They start like its reply and have its length, but fail the checksum. */
        INTACT
    }

    /** They may be the start of its reply, which needs at least that many more. */
    record Partial(int missing) implements Match {}

    /** A whole reply with a good checksum. */
    sealed interface Reply extends Match {}

    /** The reply's data, without address, function, byte count and checksum. */
    record Data(byte[] bytes) implements Reply {}

    /** An exception reply, with the meaning that its code has for this instrument. */
    record Refusal(int code, String meaning) implements Reply {}
}
