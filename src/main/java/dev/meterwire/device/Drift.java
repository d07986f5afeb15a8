package dev.meterwire.device;

import java.time.Duration;
import java.time.InstantSource;

/** Generates slowly varying values for simulators. */
public final class Drift {
    private Drift() {}

    /** A value that wanders smoothly around {@code centre}, by at most {@code swing}, over about {@code period}. */
    public static double around(double centre, double swing, Duration period, InstantSource time) {
        double phase = 2 * Math.PI * time.millis() / period.toMillis();
        return centre + swing * (0.7 * Math.sin(phase) + 0.3 * Math.sin(phase * Math.E));
    }

    /** The same, rounded to that many decimals as an instrument's resolution would. */
    public static float around(double centre, double swing, Duration period, InstantSource time, int decimals) {
        double scale = Math.pow(10, decimals);
        return (float) (Math.rint(around(centre, swing, period, time) * scale) / scale);
    }
}
