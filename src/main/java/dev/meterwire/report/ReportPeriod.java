package dev.meterwire.report;

import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a report covers: a month, with a row for each day, or one day, with a row for each hour. */
public record ReportPeriod(LocalDate first, boolean isMonth) {
    private static final List<Pattern> MONTHS = List.of(
            Pattern.compile("(?<year>\\d{4})[-./](?<month>\\d{1,2})"),
            Pattern.compile("(?<month>\\d{1,2})[-./](?<year>\\d{4})"));
    private static final List<Pattern> DAYS = List.of(
            Pattern.compile("(?<year>\\d{4})[-./](?<month>\\d{1,2})[-./](?<day>\\d{1,2})"),
            Pattern.compile("(?<day>\\d{1,2})\\.(?<month>\\d{1,2})\\.(?<year>\\d{4})"));

    /** @throws Rejection if it is not a month like 2026-11 or 11.2026 */
    public static ReportPeriod month(String typed) {
        return parse(typed, true, "a month like 2026-11 or 11.2026");
    }

    /** @throws Rejection if it is not a day like 2026-11-05 or 05.11.2026 */
    public static ReportPeriod day(String typed) {
        return parse(typed, false, "a day like 2026-11-05 or 05.11.2026");
    }

    /** Like "2026-11" or "2026-11-05". */
    public String label() {
        return isMonth ? YearMonth.from(first).toString() : first.toString();
    }

    /** The length of a row. */
    ChronoUnit step() {
        return isMonth ? ChronoUnit.DAYS : ChronoUnit.HOURS;
    }

    /** Where each row starts, and then where the last one ends, if days start at that hour. */
    List<LocalDateTime> boundaries(int hour) {
        return Stream.iterate(first.atTime(hour, 0), start -> start.plus(1, step()))
                .limit((isMonth ? first.lengthOfMonth() : 24) + 1)
                .toList();
    }

    String inWords(Language language) {
        return isMonth ? language.text("month." + first.getMonthValue()) + " " + first.getYear() : language.date(first);
    }

    /** The first cell of a row. */
    Cell cell(LocalDateTime start) {
        return isMonth ? new Cell.Day(start.toLocalDate()) : new Cell.Time(start);
    }

    private static ReportPeriod parse(String typed, boolean isMonth, String expected) {
        Rejection wrong = new Rejection(Reason.MALFORMED, "expected " + expected + ", not " + Typed.quote(typed));
        Matcher date = (isMonth ? MONTHS : DAYS)
                .stream()
                        .map(form -> form.matcher(Typed.clean(typed)))
                        .filter(Matcher::matches)
                        .findFirst()
                        .orElseThrow(() -> wrong);
        try {
            int year = Integer.parseInt(date.group("year"));
            int day = isMonth ? 1 : Integer.parseInt(date.group("day"));
            if (year < LocalDate.EPOCH.getYear()) {
                throw wrong;
            }
            return new ReportPeriod(LocalDate.of(year, Integer.parseInt(date.group("month")), day), isMonth);
        } catch (DateTimeException notInTheCalendar) {
            throw wrong;
        }
    }
}
