package dev.meterwire.mqtt.sparkplug;

import java.util.Map;
import java.util.TreeMap;

/** The readings of one device that went out live on this connection, and so need not follow as history. */
final class SentSeqRanges {
    /** Forgetting a run costs only a repeat. */
    private static final int RUNS = 256;

    /** From the first {@code seq} of each unbroken run to its last. */
    private final TreeMap<Long, Long> runs = new TreeMap<>();

    void add(long seq) {
        Map.Entry<Long, Long> before = runs.floorEntry(seq);
        if (before == null || before.getValue() < seq - 1) {
            runs.put(seq, seq);
        } else {
            runs.put(before.getKey(), Math.max(before.getValue(), seq));
        }
        if (runs.size() > RUNS) {
            runs.pollFirstEntry();
        }
    }

    boolean has(long seq) {
        Map.Entry<Long, Long> run = runs.floorEntry(seq);
        return run != null && seq <= run.getValue();
    }
}
