package dev.meterwire.store;

import java.util.Collection;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The epochs that begin in the journal, which say how each poll there is to be dated. */
final class Timeline {
    private final NavigableMap<Long, Epoch> byPosition = new TreeMap<>();
    private long latest;

    /** @param before the id of the epoch in which the journal begins */
    Timeline(long before) {
        this.latest = before;
    }

    /** Takes note of the frame if it begins an epoch. */
    void add(Frame frame) {
        if (frame.kind() == Frame.Kind.EPOCH) {
            byPosition.put(frame.position(), frame.epoch());
            latest = Math.max(latest, frame.id());
        }
    }

    /** Those that begin before a position, in order. */
    Collection<Epoch> before(long position) {
        return byPosition.headMap(position).values();
    }

    /** The date of the poll at a position, after every later step of its run. */
    long date(long position, long storedTs) {
        long ts = storedTs;
        for (Epoch later : byPosition.tailMap(position).values()) {
            if (later.step() == null) {
                break;
            }
            ts = later.step().redate(ts);
        }
        return ts;
    }

    /** The epoch that {@link #date} dates it in: the last of its run. */
    long epoch(long position) {
        for (Epoch later : byPosition.tailMap(position).values()) {
            if (later.step() == null) {
                return later.id() - 1;
            }
        }
        return latest;
    }
}
