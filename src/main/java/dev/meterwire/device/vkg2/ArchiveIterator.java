package dev.meterwire.device.vkg2;

import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * Goes through the dates of one archive from old to new, and always comes to an end.
 *
 * <p>A refusal may be about one record or about the moment, and only what follows tells which. So it goes on past
 * refusals, and when a later record is given it returns to them once. What is refused then is given up.
 */
final class ArchiveIterator {
    private final ArchiveKind kind;
    private LocalDateTime next;
    private @Nullable LocalDateTime emptySince;
    private @Nullable LocalDateTime refusedSince;
    private LocalDateTime returnedFrom = LocalDateTime.MIN;

    ArchiveIterator(ArchiveKind kind, LocalDateTime from) {
        this.kind = kind;
        this.next = from;
    }

    /** The date to ask for now. */
    LocalDateTime date(int reportHour) {
        return kind.firstFrom(next, reportHour);
    }

    /** How many dates are left, up to and with the last. */
    long remaining(LocalDateTime last, int reportHour) {
        long hours = ChronoUnit.HOURS.between(date(reportHour), last);
        return hours < 0 ? 0 : hours / kind.hoursApart + 1;
    }

    /** Whether it has passed refusals to which it has not returned. */
    boolean hasOpenRefusals() {
        return refusedSince != null;
    }

    void skipTo(LocalDateTime hour) {
        next = Dates.later(next, hour);
    }

    void backTo(LocalDateTime hour) {
        next = Dates.earlier(next, hour);
    }

    /** A record was given. False if it must wait its turn, behind refused ones that are asked again first. */
    boolean take(LocalDateTime date) {
        LocalDateTime refused = refusedSince;
        emptySince = null;
        refusedSince = null;
        if (refused != null && refused.isBefore(date)) {
            returnedFrom = date;
            next = refused;
            return false;
        }
        next = date.plusHours(1);
        return true;
    }

    /**
     * There was no record. Dates before the horizon can hold records if the clock was set forward, but after a day
     * without any they are taken to be gone.
     */
    void passHole(LocalDateTime date, LocalDateTime horizon) {
        if (emptySince == null) {
            emptySince = date;
        }
        next = date.plusHours(1);
        if (!date.plusHours(kind.hoursApart).isBefore(emptySince.plusDays(1))) {
            skipTo(horizon);
        }
    }

    /** The record was refused. True if it is given up. */
    boolean passRefusal(LocalDateTime date, LocalDateTime horizon) {
        passHole(date, horizon);
        boolean givenUp = date.isBefore(returnedFrom);
        if (!givenUp && refusedSince == null) {
            refusedSince = date;
        }
        return givenUp;
    }
}
