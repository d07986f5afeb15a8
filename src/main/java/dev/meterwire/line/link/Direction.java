package dev.meterwire.line.link;

import dev.meterwire.event.Keyword;

/** Who turns an RS-485 transceiver between sending and receiving. */
public enum Direction implements Keyword {
    /** The adapter does it by itself, or the line is RS-232. RTS stays high. */
    ADAPTER,
    /** The Linux serial driver, in its RS-485 mode. */
    KERNEL,
    /** The agent, with RTS high while it sends. */
    RTS,
    /** The agent, with RTS low while it sends. */
    RTS_INVERTED;

    boolean isOurs() {
        return this == RTS || this == RTS_INVERTED;
    }
}
