package dev.meterwire.protocol;

import java.time.Duration;
import java.util.Locale;

/** How characters go over the wire. Only Modbus ASCII can do with seven data bits. */
public record SerialFormat(int baud, Parity parity, int stopBits, int dataBits) {
    public enum Parity {
        NONE,
        EVEN,
        ODD;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Above 19200 baud the silence stays at this (Modbus over serial line 1.02, 2.5.1.1). */
    private static final Duration SHORTEST_SILENCE = Duration.ofNanos(1_750_000);

    /** With eight data bits. */
    public SerialFormat(int baud, Parity parity, int stopBits) {
        this(baud, parity, stopBits, 8);
    }

    public SerialFormat withBaud(int otherBaud) {
        return new SerialFormat(otherBaud, parity, stopBits, dataBits);
    }

    public Duration timeOf(int characters) {
        return Duration.ofNanos(
                characters * 1_000_000_000L * (1 + dataBits + (parity == Parity.NONE ? 0 : 1) + stopBits) / baud);
    }

    /** The silence between Modbus frames: three and a half characters. */
    public Duration frameGap() {
        Duration gap = timeOf(7).dividedBy(2);
        return gap.compareTo(SHORTEST_SILENCE) > 0 ? gap : SHORTEST_SILENCE;
    }

    /** Like "19200 8N1". */
    @Override
    public String toString() {
        return baud + " " + dataBits + parity.name().charAt(0) + stopBits;
    }
}
