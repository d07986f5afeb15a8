package dev.meterwire.device;

import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Dates as people type them: 2026-12-20 or 20.12.2026, with or without a time. Archives count in whole hours. */
public final class TypedDates {
    private static final String TIME = "(?:(?:[Tt]|,?\\h+)(?<hour>\\d{1,2})(?::[0-5]\\d){0,2})?";
    private static final List<Pattern> FORMS = List.of(
            Pattern.compile("(?<year>\\d{4})[-./](?<month>\\d{1,2})[-./](?<day>\\d{1,2})" + TIME),
            Pattern.compile("(?<day>\\d{1,2})\\.(?<month>\\d{1,2})\\.(?<year>\\d{4})" + TIME));

    private TypedDates() {}

    /**
     * The start of a range: without a time, the day's first hour.
     *
     * @throws Rejection if it is not a date
     */
    public static LocalDateTime from(String typed) {
        return parse("from", typed, 0);
    }

    /**
     * The end of a range: without a time, the day's last hour.
     *
     * @throws Rejection if it is not a date
     */
    public static LocalDateTime to(String typed) {
        return parse("to", typed, 23);
    }

    private static LocalDateTime parse(String name, String typed, int defaultHour) {
        Matcher date = FORMS.stream()
                .map(form -> form.matcher(Typed.clean(typed)))
                .filter(Matcher::matches)
                .findFirst()
                .orElseThrow(() -> notADate(name, typed));
        try {
            return LocalDateTime.of(
                    Integer.parseInt(date.group("year")),
                    Integer.parseInt(date.group("month")),
                    Integer.parseInt(date.group("day")),
                    date.group("hour") == null ? defaultHour : Integer.parseInt(date.group("hour")),
                    0);
        } catch (DateTimeException notInTheCalendar) {
            throw notADate(name, typed);
        }
    }

    private static Rejection notADate(String name, String typed) {
        return new Rejection(
                Reason.MALFORMED,
                name + " must be a date like 2026-12-20, 20.12.2026 or 2026-12-20 14:00, not " + Typed.quote(typed));
    }
}
