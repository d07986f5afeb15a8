package dev.meterwire.web;

import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.event.Keyword;
import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Site;
import dev.meterwire.runtime.Words;
import io.vertx.ext.web.RoutingContext;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** A request's parameters. A wrong one is a {@link HttpError} that names it. */
final class Query {
    private final RoutingContext request;

    /** @param known any other parameter is refused, since a mistyped filter would quietly give too much */
    Query(RoutingContext request, String... known) {
        this.request = request;
        for (String name : request.queryParams().names()) {
            if (!List.of(known).contains(name)) {
                throw new HttpError(
                        400, "unknown parameter " + Typed.quote(name) + Words.suggestion(name, List.of(known)));
            }
        }
    }

    /** The device that the path names. */
    static Site.DeviceView device(RoutingContext request, Site site) {
        return device(request.pathParam("device"), site);
    }

    static Site.DeviceView device(String id, Site site) {
        return site.device(id)
                .orElseThrow(() -> HttpError.unknown(
                        "device",
                        id,
                        site.devices().stream()
                                .map(view -> view.meta().device())
                                .toList()));
    }

    Optional<String> text(String name) {
        return Optional.ofNullable(request.queryParams().get(name))
                .map(Typed::clean)
                .filter(text -> !text.isEmpty());
    }

    Optional<String> oneOf(String name, List<String> words) {
        return text(name)
                .map(text -> words.stream()
                        .filter(text::equalsIgnoreCase)
                        .findFirst()
                        .orElseThrow(() -> expected(name, "one of " + String.join(", ", words), text)));
    }

    Optional<Long> whole(String name, long min, long max) {
        return text(name).map(text -> {
            if (!text.matches("\\d{1,18}") || Long.parseLong(text) < min || Long.parseLong(text) > max) {
                throw expected(name, "a whole number from " + min + (max == Long.MAX_VALUE ? "" : " to " + max), text);
            }
            return Long.valueOf(text);
        });
    }

    /** Where the caller left off; 0 if it has not begun. */
    long after() {
        return whole("after", 0, Long.MAX_VALUE).orElse(0L);
    }

    Optional<LocalDate> date(String name) {
        return text(name).map(text -> {
            try {
                return text.contains(".")
                        ? LocalDate.parse(
                                text,
                                DateTimeFormatter.ofPattern("d.M.uuuu", Locale.ROOT)
                                        .withResolverStyle(ResolverStyle.STRICT))
                        : LocalDate.parse(text);
            } catch (DateTimeParseException e) {
                throw expected(name, "a date like 2026-12-20 or 20.12.2026", text);
            }
        });
    }

    /** The time zone in the parameter {@code tz}, or else the gateway's. */
    ZoneId zone() {
        return text("tz")
                .map(text -> {
                    try {
                        // An unescaped + arrives as a space, which has been stripped.
                        return ZoneId.of(text.matches("\\d.*") ? "+" + text : text);
                    } catch (DateTimeException e) {
                        throw expected("tz", "a time zone like Europe/Moscow", text);
                    }
                })
                .orElseGet(ZoneId::systemDefault);
    }

    ArchiveCsv.Dialect dialect() {
        return oneOf(
                        "dialect",
                        Stream.of(ArchiveCsv.Dialect.values())
                                .map(Keyword::keyword)
                                .toList())
                .map(word -> ArchiveCsv.Dialect.valueOf(word.toUpperCase(Locale.ROOT)))
                .orElse(ArchiveCsv.Dialect.COMMA);
    }

    static HttpError expected(String name, String what, String given) {
        return new HttpError(400, name + " must be " + what + ", not " + Typed.quote(given));
    }
}
