package dev.meterwire.history;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import dev.meterwire.store.History;
import dev.meterwire.store.HistoryQuery;
import dev.meterwire.yaml.Quantities;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads what a person asks of the history, alike for the command line and for HTTP. Mistakes are a {@link Rejection}. */
public final class HistoryArguments {
    private static final long DEFAULT_RANGE_MILLIS = Duration.ofDays(1).toMillis();
    private static final Pattern EPOCH_MILLIS = Pattern.compile("-?\\d{1,14}");

    /** An unescaped plus in a URL arrives as a space. */
    private static final String TIME =
            "(?:(?:[Tt]|,?\\h+)(?<hour>\\d{1,2})(?::(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?)?"
                    + "(?<offset>[Zz]|[-+ ]\\d\\d(?::?\\d\\d)?)?)?";

    private static final List<Pattern> DATES = List.of(
            Pattern.compile("(?<year>\\d{4})[-./](?<month>\\d{1,2})[-./](?<day>\\d{1,2})" + TIME),
            Pattern.compile("(?<day>\\d{1,2})\\.(?<month>\\d{1,2})\\.(?<year>\\d{4})" + TIME));

    private HistoryArguments() {}

    /** Empty for {@code raw}, the readings themselves. */
    public static Optional<Duration> step(String typed) {
        if (Typed.clean(typed).equalsIgnoreCase("raw")) {
            return Optional.empty();
        }
        return Optional.of(Quantities.duration(typed)
                .filter(step -> step.toMillis() >= 1)
                .orElseThrow(
                        () -> wrong("step must be raw, or a time like 10s, 5m, 1h or 1d, not " + Typed.quote(typed))));
    }

    /**
     * A query. Without {@code to} it goes up to the newest reading, and without {@code from} it covers a day. Blocks.
     *
     * @param points names with commas between; null or blank for all
     * @param zone of a time that names none
     */
    public static HistoryQuery query(
            History history,
            String device,
            @Nullable String points,
            @Nullable String from,
            @Nullable String to,
            ZoneId zone) {
        OptionalLong start =
                isBlank(from) ? OptionalLong.empty() : OptionalLong.of(time("from", requireNonNull(from), zone, 0));
        long end = isBlank(to)
                ? history.newest(device).orElseGet(System::currentTimeMillis) + 1
                : time("to", requireNonNull(to), zone, 1);
        if (!isBlank(to) && start.orElse(end) > end) {
            throw wrong("from (" + Typed.quote(requireNonNull(from)) + ") is after to ("
                    + Typed.quote(requireNonNull(to)) + ")");
        }
        long begin = start.orElse(end - DEFAULT_RANGE_MILLIS);
        return new HistoryQuery(device, names(points), begin, Math.max(begin, end));
    }

    /** @param days to add to a date without a time, so that a range can end with that day */
    static long time(String name, String typed, ZoneId zone, int days) {
        String text = Typed.clean(typed);
        if (EPOCH_MILLIS.matcher(text).matches()) {
            return Long.parseLong(text);
        }
        try {
            for (Pattern form : DATES) {
                Matcher parts = form.matcher(text);
                if (parts.matches()) {
                    return instant(parts, zone, days).toEpochMilli();
                }
            }
        } catch (DateTimeException notInTheCalendar) {
            // It gets the same answer as any other text that is no date.
        }
        throw wrong(name
                + " must be a time like 2026-12-20, '20.12.2026 14:05' or 2026-12-20T14:05:00Z, or epoch milliseconds, not "
                + Typed.quote(typed));
    }

    private static Instant instant(Matcher parts, ZoneId zone, int days) {
        LocalDate date = LocalDate.of(number(parts, "year"), number(parts, "month"), number(parts, "day"));
        if (parts.group("hour") == null) {
            return date.plusDays(days).atStartOfDay(zone).toInstant();
        }
        String fraction = Objects.toString(parts.group("fraction"), "") + "000";
        String offset = parts.group("offset");
        return date.atTime(number(parts, "hour"), number(parts, "minute"), number(parts, "second"))
                .atZone(
                        offset == null
                                ? zone
                                : ZoneOffset.of(offset.replace(' ', '+').toUpperCase(Locale.ROOT)))
                .toInstant()
                .plusMillis(Long.parseLong(fraction.substring(0, 3)));
    }

    private static int number(Matcher parts, String group) {
        return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
    }

    private static List<String> names(@Nullable String points) {
        return Stream.of(Objects.toString(points, "").split(",", -1))
                .map(Typed::clean)
                .filter(name -> !name.isEmpty())
                .distinct()
                .toList();
    }

    private static boolean isBlank(@Nullable String text) {
        return text == null || Typed.clean(text).isEmpty();
    }

    private static Rejection wrong(String message) {
        return new Rejection(Reason.MALFORMED, message);
    }
}
