package dev.meterwire.event;

import java.time.Duration;

/**
 * One request on a line and what came back, for traces and metrics.
 *
 * @param sent in hex, with any secret masked
 * @param heard in hex, echo and noise included
 * @param detail why it failed; empty if it did not
 * @param replyTime from the end of the request to the end of the reply, or of the wait for it
 * @param lineTime all that it took of the line, the silence after it included
 */
public record Exchanged(
        String line,
        String device,
        long ts,
        String meaning,
        String sent,
        String heard,
        Ending ending,
        String detail,
        Duration replyTime,
        Duration lineTime)
        implements Event {

    public enum Ending implements Keyword {
        OK,
        /** An exception reply. */
        REFUSED,
        /** Nothing came back, but perhaps the adapter's echo. */
        SILENCE,
        /** Bytes came back, but no reply was among them. */
        GARBLED,
        PORT_CLOSED
    }
}
