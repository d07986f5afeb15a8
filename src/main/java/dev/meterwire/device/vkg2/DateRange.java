package dev.meterwire.device.vkg2;

import dev.meterwire.event.Action;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The records that someone has asked for. Without a date, that side is as far as the archive goes. */
record DateRange(
        ArchiveKind kind,
        @Nullable LocalDateTime from,
        @Nullable LocalDateTime to) {
    private static final String KIND = "kind";
    private static final String FROM = "from";
    private static final String TO = "to";

    static final Action ACTION = Action.of(
                    "read_archive",
                    Action.Effect.READS,
                    "Publish a range of an archive again; the result comes after its records")
            .takes(Point.choice(
                    KIND,
                    Stream.of(ArchiveKind.values()).map(ArchiveKind::keyword).toList(),
                    "Which archive; hourly by default"))
            .takes(Point.text(FROM, "First date, like 2026-12-20 or 20.12.2026 14:00"))
            .takes(Point.text(TO, "Last date; without an hour, to the end of that day"));

    private static final String TIME = "(?:(?:[Tt]|,?\\h+)(?<hour>\\d{1,2})(?::[0-5]\\d){0,2})?";
    private static final List<Pattern> FORMS = List.of(
            Pattern.compile("(?<year>\\d{4})[-./](?<month>\\d{1,2})[-./](?<day>\\d{1,2})" + TIME),
            Pattern.compile("(?<day>\\d{1,2})\\.(?<month>\\d{1,2})\\.(?<year>\\d{4})" + TIME));

    /** @throws Rejection if a date cannot be read, or the two are the wrong way round */
    static DateRange of(Map<String, Value> arguments) {
        Value kind = arguments.getOrDefault(KIND, Value.of(ArchiveKind.HOURLY.keyword()));
        LocalDateTime from = date(arguments, FROM, 0);
        LocalDateTime to = date(arguments, TO, 23);
        if (from != null && to != null && from.isAfter(to)) {
            throw new Rejection(Reason.OUT_OF_RANGE, "from is after to");
        }
        return new DateRange(ArchiveKind.valueOf(kind.display().toUpperCase(Locale.ROOT)), from, to);
    }

    private static @Nullable LocalDateTime date(Map<String, Value> arguments, String name, int defaultHour) {
        Value typed = arguments.get(name);
        if (typed == null) {
            return null;
        }
        Matcher date = FORMS.stream()
                .map(form -> form.matcher(typed.display()))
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

    private static Rejection notADate(String name, Value typed) {
        return new Rejection(
                Reason.MALFORMED,
                name + " must be a date like 2026-12-20, 20.12.2026 or 2026-12-20 14:00, not "
                        + Typed.quote(typed.display()));
    }
}
