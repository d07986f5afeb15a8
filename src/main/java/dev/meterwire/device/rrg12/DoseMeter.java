package dev.meterwire.device.rrg12;

import java.util.OptionalDouble;

/**
 * Measures one dose, and predicts when to close. Flows are in hundredths of a per cent, and volumes in those times
 * seconds.
 *
 * <p>Gas goes on flowing for a moment after the close. Until that lag has been measured, it is taken to equal the lag
 * of the rise.
 */
final class DoseMeter {
    /** The rise is over by then, and a later estimate would only multiply the noise. */
    private static final double RISE_SECONDS = 5;

    private static final double LONGEST_LAG = 2.5;

    private final long openedAt;
    private final OptionalDouble knownLag;
    private long sampledAt;
    private double flow;
    private double volume;
    private double riseLag;

    /** @param knownLag in seconds, as an earlier dose showed it */
    DoseMeter(long openedAt, OptionalDouble knownLag) {
        this.openedAt = openedAt;
        this.sampledAt = openedAt;
        this.knownLag = knownLag;
    }

    void sample(double measured, long now) {
        volume += (flow + Math.max(0, measured)) / 2 * (now - sampledAt) / 1e9;
        flow = Math.max(0, measured);
        sampledAt = now;
        if (isRising(now) && flow > 0) {
            riseLag = secondsOpen(now) - volume / flow;
        }
    }

    boolean isRising(long now) {
        return secondsOpen(now) <= RISE_SECONDS;
    }

    double secondsOpen(long now) {
        return (now - openedAt) / 1e9;
    }

    double flow() {
        return flow;
    }

    double volume() {
        return volume;
    }

    /** What will have passed in the end, if the gate closes now. */
    double volumeIfClosed(long now) {
        return volume + flow * ((now - sampledAt) / 1e9 + lag());
    }

    /** From now to the close that gives the target, at that flow. */
    double secondsLeft(double target, double atFlow, long now) {
        return (target - volumeIfClosed(now)) / atFlow;
    }

    private double lag() {
        return Math.max(0, Math.min(LONGEST_LAG, knownLag.orElse(riseLag)));
    }
}
