package dev.meterwire.device.vkg2;

import dev.meterwire.device.TypedDates;
import dev.meterwire.event.Action;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import java.time.LocalDateTime;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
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

    /** @throws Rejection if a date cannot be read, or the two are the wrong way round */
    static DateRange of(Map<String, Value> arguments) {
        Value kind = arguments.getOrDefault(KIND, Value.of(ArchiveKind.HOURLY.keyword()));
        LocalDateTime from = date(arguments.get(FROM), TypedDates::from);
        LocalDateTime to = date(arguments.get(TO), TypedDates::to);
        if (from != null && to != null && from.isAfter(to)) {
            throw new Rejection(Reason.OUT_OF_RANGE, "from is after to");
        }
        return new DateRange(ArchiveKind.valueOf(kind.display().toUpperCase(Locale.ROOT)), from, to);
    }

    private static @Nullable LocalDateTime date(@Nullable Value typed, Function<String, LocalDateTime> read) {
        return typed == null ? null : read.apply(typed.display());
    }
}
