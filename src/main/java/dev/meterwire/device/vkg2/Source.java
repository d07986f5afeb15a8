package dev.meterwire.device.vkg2;

import java.util.Locale;

/** Where a request takes its values from: its function, and the top two bits of its selector. */
enum Source {
    CURRENT(Requests.READ, 0b00),
    CURRENT_TOTALS(Requests.READ, 0b10),
    DAILY_ARCHIVE(Requests.READ_ARCHIVE, 0b00),
    HOURLY_ARCHIVE(Requests.READ_ARCHIVE, 0b01),
    TOTALS_ARCHIVE(Requests.READ_ARCHIVE, 0b10);

    final int function;
    final int bits;

    Source(int function, int bits) {
        this.function = function;
        this.bits = bits;
    }

    boolean isArchive() {
        return function == Requests.READ_ARCHIVE;
    }

    /** Totals carry their two volumes as doubles. */
    boolean isTotals() {
        return bits == 0b10;
    }

    String words() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
