package dev.meterwire.protocol;

import java.util.List;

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

    /** The same for all requests to one instrument, which answers them in the order in which they were sent. */
    default int instrumentKey() {
        return replyKey();
    }

    /** Whether a good reply to this request could pass for one to the other. Exception replies are not considered. */
    default boolean sharesReplyWith(Request other) {
        return replyKey() == other.replyKey();
    }

    /**
     * Harmless reads of the same instrument whose replies cannot pass for this one's, the best first. Once one of them
     * is answered, no reply to an earlier request can still come.
     */
    default List<Request> resyncRequests() {
        return List.of();
    }

    /** Whether the line may send it a second time, without its driver knowing, when another's reply got in its way. */
    default boolean isRepeatable() {
        return !writes();
    }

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
