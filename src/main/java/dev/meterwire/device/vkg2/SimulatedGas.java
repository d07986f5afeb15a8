package dev.meterwire.device.vkg2;

import java.nio.ByteBuffer;

/**
 * Gas whose flow swings over the day. Time is in hours since the epoch. Every value follows from one running total, so
 * flows, hourly and daily volumes and totals all agree.
 */
final class SimulatedGas {
    static final float BAROMETRIC = 0.0993f;

    private static final double METERED_SINCE = 473_000;
    private static final double DAILY_SWING = 0.2;
    private static final double PER_HOUR = 2 * Math.PI / 24;
    private static final double STANDARD_PRESSURE = 0.101325;

    private SimulatedGas() {}

    /**
     * A pipe's nine values.
     *
     * @param hour now, or when the record's period began
     * @param gas carbon dioxide, nitrogen and density, as floats
     */
    static void put(ByteBuffer reply, Source source, int pipe, double hour, ByteBuffer gas) {
        double pressure = 0.3 * pipe + 0.1;
        double swing = Math.sin(PER_HOUR * hour);
        double standard = switch (source) {
            case CURRENT -> meanFlow(pipe) * (1 + DAILY_SWING * swing);
            case CURRENT_TOTALS -> total(pipe, hour);
            case HOURLY_ARCHIVE -> total(pipe, hour + 1) - total(pipe, hour);
            case DAILY_ARCHIVE -> total(pipe, hour + 24) - total(pipe, hour);
            case TOTALS_ARCHIVE -> total(pipe, hour + 1);
        };
        double actual = standard * STANDARD_PRESSURE / pressure;
        reply.putFloat(rounded(8 + pipe + 3 * swing, 100))
                .putFloat(rounded(pressure, 1e4))
                .putFloat(source.isArchive() ? BAROMETRIC : rounded(pressure - BAROMETRIC, 1e4))
                .putFloat(rounded(6 * Math.pow(1 + DAILY_SWING * swing, 2), 1000));
        if (source.isTotals()) {
            reply.putDouble(Math.rint(standard * 1000) / 1000).putDouble(Math.rint(actual * 1000) / 1000);
        } else {
            reply.putFloat(rounded(standard, 100)).putFloat(rounded(actual, 100));
        }
        reply.putFloat(gas.getFloat(8)).putFloat(gas.getFloat(0)).putFloat(gas.getFloat(4));
    }

    private static double total(int pipe, double hour) {
        return meanFlow(pipe) * (hour - METERED_SINCE - DAILY_SWING * Math.cos(PER_HOUR * hour) / PER_HOUR);
    }

    private static double meanFlow(int pipe) {
        return 1200.0 / pipe;
    }

    private static float rounded(double value, double scale) {
        return (float) (Math.rint(value * scale) / scale);
    }
}
