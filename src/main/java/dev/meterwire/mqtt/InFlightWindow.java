package dev.meterwire.mqtt;

import java.time.Duration;

/**
 * How many stored entries may await acknowledgement. It grows while the link keeps up, and shrinks when a queue forms,
 * so that live state is not stuck behind a backlog on a slow link, and a kill repeats little.
 */
final class InFlightWindow {
    static final int SMALLEST = 4;
    static final int LARGEST = 512;

    private static final int FIRST = 16;
    private static final long TOLERATED_QUEUE = Duration.ofMillis(150).toNanos();

    private int size = FIRST;
    private long quickest = Long.MAX_VALUE;

    int size() {
        return size;
    }

    /** @param tookNanos from publishing that many entries to their acknowledgement */
    void acknowledged(int entries, long tookNanos) {
        quickest = Math.min(quickest, tookNanos);
        int change = tookNanos - quickest < TOLERATED_QUEUE ? entries : -(entries + 1) / 2;
        size = Math.max(SMALLEST, Math.min(LARGEST, size + change));
    }
}
