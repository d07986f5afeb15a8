package dev.meterwire.store;

import java.util.List;

/**
 * Which of a device's points are asked for, and over what time.
 *
 * @param points empty for all
 * @param from in epoch milliseconds, included
 * @param to in epoch milliseconds, not included
 */
public record HistoryQuery(String device, List<String> points, long from, long to) {
    /** Thousands of years from 1970, and far from where arithmetic on times would overflow. */
    private static final long FURTHEST = 1L << 47;

    public HistoryQuery {
        points = List.copyOf(points);
        from = Math.max(-FURTHEST, Math.min(FURTHEST, from));
        to = Math.max(-FURTHEST, Math.min(FURTHEST, to));
    }

    boolean wants(String point) {
        return points.isEmpty() || points.contains(point);
    }
}
