package dev.meterwire.report;

import dev.meterwire.event.Keyword;

/**
 * A change of a counter that was not simply consumption.
 *
 * @param booked the real use across it, which only a rollover has
 */
record Jump(Kind kind, Sample before, Sample after, double booked) {
    enum Kind implements Keyword {
        /** It fell, and came back. */
        DIP,
        /** It leapt, and came back. */
        SPIKE,
        ROLLOVER,
        /** It went on from another value: it was replaced, reset or set. */
        REPLACEMENT,
        /** It fell at the very last sample, so what follows is not known yet. */
        OPEN
    }
}
