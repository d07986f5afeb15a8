package dev.meterwire.device.vkg2;

import dev.meterwire.event.Keyword;
import dev.meterwire.event.Quality;

/** How a pressure is obtained. */
enum Pressure implements Keyword {
    NOT_MEASURED(Quality.NOT_MEASURING),
    ABSOLUTE(Quality.GOOD),
    GAUGE(Quality.GOOD),
    /** A constant that the parties have agreed on. */
    AGREED(Quality.SUBSTITUTED),
    UNDEFINED(Quality.INVALID);

    final Quality quality;

    Pressure(Quality quality) {
        this.quality = quality;
    }

    static Pressure of(int code) {
        return switch (code) {
            case 0 -> NOT_MEASURED;
            case 1 -> ABSOLUTE;
            case 2 -> GAUGE;
            case 3 -> AGREED;
            default -> UNDEFINED;
        };
    }
}
