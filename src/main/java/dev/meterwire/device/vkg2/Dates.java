package dev.meterwire.device.vkg2;

import dev.meterwire.protocol.Bytes;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** Dates on the instrument's clock, which knows no time zone. */
final class Dates {
    private static final int FIRST_YEAR = 1970;
    private static final int LAST_YEAR = 9999;

    private Dates() {}

    /**
     * Five words from year to minute, or four where the reply ends after the hour. Empty if they are not a date, as the
     * zeros of a pipe that was never used are not.
     */
    static Optional<LocalDateTime> decode(byte[] data, int firstWord) {
        int year = Bytes.word(data, firstWord);
        int minute = data.length >= 2 * (firstWord + 5) ? Bytes.word(data, firstWord + 4) : 0;
        try {
            LocalDateTime date = LocalDateTime.of(
                    year,
                    Bytes.word(data, firstWord + 1),
                    Bytes.word(data, firstWord + 2),
                    Bytes.word(data, firstWord + 3),
                    minute);
            return year >= FIRST_YEAR && year <= LAST_YEAR ? Optional.of(date) : Optional.empty();
        } catch (DateTimeException notADate) {
            return Optional.empty();
        }
    }

    static byte[] encode(LocalDateTime date) {
        return Bytes.words(
                date.getYear(), date.getMonthValue(), date.getDayOfMonth(), date.getHour(), date.getMinute());
    }

    static LocalDateTime hourOf(LocalDateTime date) {
        return date.truncatedTo(ChronoUnit.HOURS);
    }

    static LocalDateTime earlier(LocalDateTime one, LocalDateTime other) {
        return one.isBefore(other) ? one : other;
    }

    static LocalDateTime later(LocalDateTime one, LocalDateTime other) {
        return one.isAfter(other) ? one : other;
    }
}
