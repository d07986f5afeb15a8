package dev.meterwire.web;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import dev.meterwire.history.HistoryArguments;
import dev.meterwire.history.HistoryExport;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Site;
import dev.meterwire.store.History;
import dev.meterwire.store.HistoryQuery;
import dev.meterwire.store.StateChange;
import dev.meterwire.store.Summary;
import dev.meterwire.store.SummaryRow;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What the devices have measured, as JSON for charts and as files. It needs no device to be online. */
final class HistoryApi {
    private static final String XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
    private static final Duration LONGEST_BY_THE_MINUTE = Duration.ofDays(2);

    private final Site site;
    private final History history;
    private final Downloads downloads;

    HistoryApi(Site site, History history, Downloads downloads) {
        this.site = site;
        this.history = history;
        this.downloads = downloads;
    }

    void json(RoutingContext request) {
        DeviceMeta meta = Query.device(request, site).meta();
        Query query = new Query(request, "points", "from", "to", "step", "tz");
        downloads.json(request, out -> {
            HistoryQuery asked = asked(meta, query);
            Optional<Duration> step = step(query, asked);
            out.writeStartObject();
            out.writeFieldName("rows");
            if (step.isPresent()) {
                Downloads.array(out, history.summaries(asked, step.get(), query.zone()), HistoryApi::fields);
                out.writeFieldName("changes");
                Downloads.array(out, history.changes(asked), HistoryApi::fields);
            } else {
                Downloads.array(out, history.readings(asked), EventJson::of);
            }
            out.writeEndObject();
        });
    }

    void csv(RoutingContext request) {
        DeviceMeta meta = Query.device(request, site).meta();
        Query query = new Query(request, "points", "with", "from", "to", "step", "tz", "dialect");
        downloads.export(
                request,
                Responses.CSV,
                meta.device() + "-history.csv",
                out -> export(meta, query).writeCsv(out, query.dialect()));
    }

    void xlsx(RoutingContext request) {
        DeviceMeta meta = Query.device(request, site).meta();
        Query query = new Query(request, "points", "with", "from", "to", "step", "tz");
        downloads.export(
                request,
                XLSX,
                meta.device() + "-history.xlsx",
                out -> export(meta, query).writeXlsx(out));
    }

    private HistoryExport export(DeviceMeta meta, Query query) {
        HistoryQuery asked = asked(meta, query);
        List<HistoryExport.Part> parts = new ArrayList<>(
                List.of(new HistoryExport.Part(asked, meta.description().points())));
        pointsOfOthers(query).forEach((id, points) -> {
            DeviceMeta other = Query.device(id, site).meta();
            requireKnown(other, points);
            parts.add(new HistoryExport.Part(
                    new HistoryQuery(id, points, asked.from(), asked.to()),
                    other.description().points()));
        });
        return new HistoryExport(
                history,
                parts,
                query.text("step").flatMap(HistoryArguments::step).orElse(null),
                query.zone());
    }

    /** Reads {@code with=oxygen/flow,tank/pressure} as the points of each device. */
    private static Map<String, List<String>> pointsOfOthers(Query query) {
        Map<String, List<String>> points = new LinkedHashMap<>();
        query.text("with").stream()
                .flatMap(names -> Stream.of(names.split(",")))
                .distinct()
                .forEach(name -> {
                    String[] parts = name.strip().split("/", -1);
                    if (parts.length != 2) {
                        throw Query.expected("with", "a list like oxygen/flow,tank/pressure", name);
                    }
                    points.computeIfAbsent(parts[0], id -> new ArrayList<>()).add(parts[1]);
                });
        return points;
    }

    private HistoryQuery asked(DeviceMeta meta, Query query) {
        HistoryQuery asked = HistoryArguments.query(
                history,
                meta.device(),
                query.text("points").orElse(null),
                query.text("from").orElse(null),
                query.text("to").orElse(null),
                query.zone());
        requireKnown(meta, asked.points());
        return asked;
    }

    /** An instrument that has not answered since the start has not declared all its points, so any name is taken. */
    private static void requireKnown(DeviceMeta meta, List<String> points) {
        List<String> known = meta.description().points().stream()
                .filter(point -> point.role() == Point.Role.READING)
                .map(Point::name)
                .toList();
        for (String point : points) {
            if (meta.identified() && !known.contains(point)) {
                throw HttpError.unknown("point", point, known);
            }
        }
    }

    /** Empty for the readings themselves. */
    private static Optional<Duration> step(Query query, HistoryQuery asked) {
        Duration usual = asked.to() - asked.from() <= LONGEST_BY_THE_MINUTE.toMillis()
                ? Duration.ofMinutes(1)
                : Duration.ofHours(1);
        return query.text("step").map(HistoryArguments::step).orElse(Optional.of(usual));
    }

    private static Json.Content fields(SummaryRow row) {
        return out -> {
            out.writeNumberField("ts", row.ts());
            out.writeObjectFieldStart("values");
            for (Map.Entry<String, Summary> point : row.values().entrySet()) {
                Summary summary = point.getValue();
                out.writeObjectFieldStart(point.getKey());
                number(out, "min", summary.min());
                number(out, "mean", summary.mean());
                number(out, "max", summary.max());
                number(out, "last", summary.last());
                out.writeNumberField("count", summary.count());
                out.writeEndObject();
            }
            out.writeEndObject();
        };
    }

    private static Json.Content fields(StateChange change) {
        return out -> {
            out.writeNumberField("ts", change.ts());
            out.writeStringField("point", change.point());
            EarlierValues.write(out, change.value());
        };
    }

    private static void number(JsonGenerator out, String field, double number) throws IOException {
        out.writeFieldName(field);
        EventJson.value(out, Value.of(number));
    }
}
