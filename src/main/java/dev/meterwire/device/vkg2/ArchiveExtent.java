package dev.meterwire.device.vkg2;

import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The dates that the archive spans.
 *
 * @param resets when each pipe's archive was last reset, by pipe; absent where that is not a date
 * @param end the hour of the newest record
 */
record ArchiveExtent(Map<Integer, LocalDateTime> resets, LocalDateTime end) {
    static final int DAYS_HELD = 60;

    private static final int WORDS_PER_DATE = 5;

    /** Empty if the end is not a date. What it says of a pipe that is not in use means nothing, and is left out. */
    static Optional<ArchiveExtent> of(byte[] data, List<Pipe> pipes) {
        Map<Integer, LocalDateTime> resets = new HashMap<>();
        for (Pipe pipe : pipes) {
            Dates.decode(data, WORDS_PER_DATE * (pipe.number() - 1)).ifPresent(date -> resets.put(pipe.number(), date));
        }
        // The end's minute is not always sent, and is of no use.
        byte[] toTheHour = Arrays.copyOf(data, 2 * (WORDS_PER_DATE * Pipe.COUNT + 4));
        return Dates.decode(toTheHour, WORDS_PER_DATE * Pipe.COUNT)
                .map(end -> new ArchiveExtent(Map.copyOf(resets), end));
    }

    /** The oldest date that it can hold, if its clock has run without a break. */
    LocalDateTime horizon() {
        return end.minusDays(DAYS_HELD);
    }

    /** Whether that hour lies beyond the one whose record comes next. */
    boolean isInTheFuture(LocalDateTime hour) {
        return hour.isAfter(end.plusHours(1));
    }
}
