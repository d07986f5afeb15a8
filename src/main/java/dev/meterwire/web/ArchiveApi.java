package dev.meterwire.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import dev.meterwire.json.EventJson;
import dev.meterwire.runtime.Site;
import dev.meterwire.store.History;
import io.vertx.ext.web.RoutingContext;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The archive records that the store holds. A period that was collected again stands once, as it was collected last. */
final class ArchiveApi {
    private static final List<String> KINDS = List.of("hourly", "daily", "totals");

    /** @param to is included */
    private record Range(String device, String kind, LocalDateTime from, LocalDateTime to) {
        Stream<ArchiveRecord> records(History history) {
            return history.archive(device, kind, from, to);
        }
    }

    private final Site site;
    private final History history;
    private final Downloads downloads;

    ArchiveApi(Site site, History history, Downloads downloads) {
        this.site = site;
        this.history = history;
        this.downloads = downloads;
    }

    void json(RoutingContext request) {
        DeviceMeta meta = Query.device(request, site).meta();
        Query query = new Query(request, "kind", "from", "to", "point");
        Range range = range(meta, query);
        Optional<String> point = query.text("point");
        List<String> known = archived(meta).stream().map(Point::name).toList();
        if (point.isPresent() && !known.contains(point.get())) {
            throw HttpError.unknown("archive point", point.get(), known);
        }
        downloads.json(
                request,
                out -> Downloads.array(
                        out,
                        range.records(history),
                        record -> EventJson.of(
                                point.map(name -> only(name, record)).orElse(record))));
    }

    void csv(RoutingContext request) {
        DeviceMeta meta = Query.device(request, site).meta();
        Query query = new Query(request, "kind", "from", "to", "dialect");
        Range range = range(meta, query);
        ArchiveCsv.Dialect dialect = query.dialect();
        downloads.export(request, Responses.CSV, range.device() + "-" + range.kind() + ".csv", out -> {
            Set<String> columns = history.archivePoints(range.device(), range.kind(), range.from(), range.to());
            out.write(ArchiveCsv.header(columns, archived(meta), dialect).getBytes(UTF_8));
            try (Stream<ArchiveRecord> records = range.records(history)) {
                for (Iterator<ArchiveRecord> each = records.iterator(); each.hasNext(); ) {
                    out.write(ArchiveCsv.row(each.next(), columns, dialect).getBytes(UTF_8));
                }
            }
        });
    }

    private static Range range(DeviceMeta meta, Query query) {
        LocalDate from = query.date("from").orElse(LocalDate.MIN);
        LocalDate to = query.date("to").orElse(LocalDate.MAX);
        if (to.isBefore(from)) {
            throw new HttpError(400, "from (" + from + ") is after to (" + to + ")");
        }
        return new Range(
                meta.device(),
                query.oneOf("kind", KINDS).orElse(KINDS.get(0)),
                from.atStartOfDay(),
                to.atTime(LocalTime.MAX));
    }

    private static List<Point> archived(DeviceMeta meta) {
        return meta.description().points().stream()
                .filter(point -> point.role() == Point.Role.ARCHIVE)
                .toList();
    }

    private static ArchiveRecord only(String point, ArchiveRecord record) {
        Value value = record.values().get(point);
        return new ArchiveRecord(
                record.device(),
                record.kind(),
                record.period(),
                record.ts(),
                value == null ? Map.of() : Map.of(point, value),
                "");
    }
}
