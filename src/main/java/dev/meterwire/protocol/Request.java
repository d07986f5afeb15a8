package dev.meterwire.protocol;

/** A frame to send, which knows its own reply by length and checksum. */
public interface Request {
    /** The bytes on the wire. Callers must not change them. */
    byte[] frame();

    /** What it asks, for a person reading a trace. */
    String meaning();

    /** Whether it can change the instrument. Such a request is never repeated by the line. */
    boolean writes();

    /** Whether a reply can start at {@code offset}, given the bytes up to {@code end}. */
    Match match(byte[] buffer, int offset, int end);

    /** Requests with the same key could each take the other's reply for their own. */
    int replyKey();

    /** Whether its acknowledgement is the request itself, and so looks exactly like an adapter's echo. */
    default boolean isMirrored() {
        return false;
    }

    default boolean expectsReply() {
        return true;
    }

    /** Whether the frame holds a password, and must be masked wherever it is shown. */
    default boolean isSecret() {
        return false;
    }
}
