package dev.meterwire.device.vkg2;

import dev.meterwire.event.Keyword;
import java.time.LocalDateTime;

/** The three archives, and the dates that address their records. */
enum ArchiveKind implements Keyword {
    HOURLY(Source.HOURLY_ARCHIVE, 1),
    DAILY(Source.DAILY_ARCHIVE, 24),
    TOTALS(Source.TOTALS_ARCHIVE, 1);

    final Source source;
    final int hoursApart;

    ArchiveKind(Source source, int hoursApart) {
        this.source = source;
        this.hoursApart = hoursApart;
    }

    /** The first date, at or after that hour, that addresses a record. */
    LocalDateTime firstFrom(LocalDateTime hour, int reportHour) {
        return hour.plusHours(Math.floorMod(reportHour - hour.getHour(), hoursApart));
    }
}
