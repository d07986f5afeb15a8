package dev.meterwire.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Keyword;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Site;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.net.URLEncoder;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The archive records that the store holds, streamed no faster than the client reads them. */
final class ArchiveApi {
    private static final List<String> KINDS = List.of("hourly", "daily", "totals");
    private static final int RECORDS_A_CHUNK = 25;

    /** A file's form: what it begins with, what stands between two records, a record, and its end. */
    private record Layout(
            Map<String, String> headers,
            String start,
            String between,
            Function<ArchiveRecord, String> record,
            String end) {}

    private final Site site;
    private final StoreReader reader;
    private final Responses responses;
    private final Connections connections;
    private final ConcurrencyLimit downloads = new ConcurrencyLimit(2, "readings of an archive");

    ArchiveApi(Site site, StoreReader reader, Responses responses, Connections connections) {
        this.site = site;
        this.reader = reader;
        this.responses = responses;
        this.connections = connections;
    }

    void json(RoutingContext request) {
        DeviceMeta meta = Query.device(request, site).meta();
        Query query = new Query(request, "kind", "from", "to", "point");
        Optional<String> point = query.text("point");
        List<String> known = archived(meta).stream().map(Point::name).toList();
        if (point.isPresent() && !known.contains(point.get())) {
            throw HttpError.unknown("archive point", point.get(), known);
        }
        Function<ArchiveRecord, String> json = record ->
                Json.text(EventJson.of(point.map(name -> only(name, record)).orElse(record)));
        stream(
                request,
                range(meta, query),
                index -> new Layout(Map.of("Content-Type", Responses.JSON), "[", ",", json, "]"));
    }

    void csv(RoutingContext request) {
        DeviceMeta meta = Query.device(request, site).meta();
        Query query = new Query(request, "kind", "from", "to", "dialect");
        ArchiveIndex.Range range = range(meta, query);
        ArchiveCsv.Dialect dialect = query.oneOf(
                        "dialect",
                        Stream.of(ArchiveCsv.Dialect.values())
                                .map(Keyword::keyword)
                                .toList())
                .map(word -> ArchiveCsv.Dialect.valueOf(word.toUpperCase(Locale.ROOT)))
                .orElse(ArchiveCsv.Dialect.COMMA);
        String file = URLEncoder.encode(range.device() + "-" + range.kind() + ".csv", UTF_8);
        stream(
                request,
                range,
                index -> new Layout(
                        Map.of(
                                "Content-Type",
                                "text/csv; charset=utf-8",
                                "Content-Disposition",
                                "attachment; filename*=UTF-8''" + file),
                        ArchiveCsv.header(index.columns(), archived(meta), dialect),
                        "",
                        record -> ArchiveCsv.row(record, index.columns(), dialect),
                        ""));
    }

    private void stream(RoutingContext request, ArchiveIndex.Range range, Function<ArchiveIndex, Layout> layout) {
        downloads
                .run(() -> connections
                        .awaiting(
                                request.request().connection(),
                                ArchiveIndex.of(
                                        reader, range, () -> !request.response().closed()))
                        .compose(index -> send(request, index, layout.apply(index))))
                .onFailure(failure -> {
                    if (!request.response().closed()) {
                        request.fail(failure);
                    }
                });
    }

    private Future<Void> send(RoutingContext request, ArchiveIndex index, Layout layout) {
        HttpServerResponse response = request.response().setChunked(true);
        layout.headers().forEach(response::putHeader);
        AtomicBoolean first = new AtomicBoolean(true);
        Function<ArchiveRecord, String> text = record -> (first.getAndSet(false) ? "" : layout.between())
                + layout.record().apply(record);
        return write(request, layout.start())
                .compose(started -> reader.repeat(() -> index.take(RECORDS_A_CHUNK)
                        .compose(records -> responses.offLoop(
                                () -> records.stream().map(text).collect(Collectors.joining())))
                        .compose(chunk -> write(request, chunk))
                        .map(sent -> index.hasMore())))
                .compose(done -> response.end(layout.end()));
    }

    /** Completes when the network has taken it. A client that has gone is not the agent's failure. */
    private Future<Void> write(RoutingContext request, String chunk) {
        return connections
                .sending(
                        request.request().connection(),
                        chunk.length(),
                        request.response().write(chunk))
                .recover(gone -> Future.failedFuture(new HttpError(400, "the client has gone")));
    }

    private static ArchiveIndex.Range range(DeviceMeta meta, Query query) {
        LocalDate from = query.date("from").orElse(LocalDate.MIN);
        LocalDate to = query.date("to").orElse(LocalDate.MAX);
        if (to.isBefore(from)) {
            throw new HttpError(400, "from (" + from + ") is after to (" + to + ")");
        }
        return new ArchiveIndex.Range(meta.device(), query.oneOf("kind", KINDS).orElse(KINDS.get(0)), from, to);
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
