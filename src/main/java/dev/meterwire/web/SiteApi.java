package dev.meterwire.web;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.LineStatus;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.event.Value;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Site;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The site at a glance, and one line in detail. */
final class SiteApi {
    private static final int HEADLINE_NUMBERS = 4;
    private static final int MISSING_NAMED = 10;

    private record LineView(LineStatus status, LineStatistics.Summary statistics) {}

    private final String agent;
    private final Site site;
    private final LineStatistics statistics;
    private final EarlierValues earlier;
    private final Clock clock;
    private final Responses responses;

    SiteApi(
            String agent,
            Site site,
            LineStatistics statistics,
            EarlierValues earlier,
            Clock clock,
            Responses responses) {
        this.agent = agent;
        this.site = site;
        this.statistics = statistics;
        this.earlier = earlier;
        this.clock = clock;
        this.responses = responses;
    }

    /** With {@code limit}, the answer stays small on a site of any size, and what is in trouble comes first. */
    void overview(RoutingContext request) {
        Query query = new Query(request, "find", "limit");
        String find = query.text("find").orElse("").toLowerCase(Locale.ROOT);
        Optional<Long> limit = query.whole("limit", 1, Long.MAX_VALUE);
        List<Site.DeviceView> allDevices = site.devices().stream()
                .filter(device -> !device.meta().model().equals(AlarmStatus.DEVICE))
                .toList();
        List<Site.DeviceView> devices = allDevices.stream()
                .filter(device -> mentions(
                        find,
                        device.meta().device(),
                        device.meta().model(),
                        device.meta().line()))
                .toList();
        Set<String> theirLines =
                devices.stream().map(device -> device.meta().line()).collect(Collectors.toSet());
        List<LineStatus> lines = site.lines().stream()
                .filter(line -> theirLines.contains(line.line()) || mentions(find, line.line(), line.port()))
                .toList();
        List<LineView> listedLines = first(limit, lines, line -> line.state() == LineStatus.State.OPEN).stream()
                .map(this::view)
                .toList();
        responses.object(request, out -> {
            out.writeStringField("agent", agent);
            out.writeNumberField("ts", clock.millis());
            writeCounts(out, allDevices, devices.size(), lines.size());
            Json.objects(out, "lines", listedLines, line -> write(out, line));
            Json.objects(out, "brokers", site.brokers(), broker -> write(out, broker));
            Json.objects(out, "devices", first(limit, devices, Site.DeviceView::online), device -> {
                DeviceApi.writeHealth(out, device);
                writeHeadline(out, device);
            });
            Optional<StoreStatus> store = site.store();
            if (store.isPresent()) {
                write(out, store.get());
            }
        });
    }

    void line(RoutingContext request) {
        String id = request.pathParam("line");
        LineView line = view(site.line(id)
                .orElseThrow(() -> HttpError.unknown(
                        "line", id, site.lines().stream().map(LineStatus::line).toList())));
        LineStatistics.Detail detail = statistics.detail(id, new Query(request, "after").after());
        responses.object(request, out -> {
            write(out, line);
            Json.objects(out, "devices", detail.endings().entrySet(), device -> {
                out.writeStringField("device", device.getKey());
                for (Exchanged.Ending ending : Exchanged.Ending.values()) {
                    out.writeNumberField(ending.keyword(), device.getValue()[LineStatistics.index(ending)]);
                }
            });
            Json.objects(out, "frames", detail.frames(), frame -> write(out, frame));
            Json.objects(out, "failed_frames", detail.failures(), frame -> write(out, frame));
        });
    }

    private static boolean mentions(String find, String... texts) {
        return Stream.of(texts).anyMatch(text -> text.toLowerCase(Locale.ROOT).contains(find));
    }

    /** All in their own order if they fit; otherwise those in trouble are the first to be listed. */
    private static <T> List<T> first(Optional<Long> limit, List<T> all, Predicate<T> isWell) {
        return limit.filter(most -> most < all.size())
                .map(most -> all.stream()
                        .sorted(Comparator.comparing(isWell::test))
                        .limit(most)
                        .toList())
                .orElse(all);
    }

    private static void writeCounts(JsonGenerator out, List<Site.DeviceView> all, int devicesFound, int linesFound)
            throws IOException {
        List<String> missing = all.stream()
                .filter(device -> !device.online())
                .map(device -> device.meta().device())
                .toList();
        out.writeObjectFieldStart("counts");
        out.writeNumberField("devices", all.size());
        out.writeNumberField("online", all.size() - missing.size());
        Json.strings(out, "missing", missing.stream().limit(MISSING_NAMED).toList());
        out.writeNumberField("devices_found", devicesFound);
        out.writeNumberField("lines_found", linesFound);
        out.writeEndObject();
    }

    private LineView view(LineStatus line) {
        return new LineView(line, statistics.summary(line.line()));
    }

    private static void write(JsonGenerator out, LineView line) throws IOException {
        out.writeStringField("line", line.status().line());
        out.writeStringField("port", line.status().port());
        out.writeStringField("state", line.status().state().keyword());
        out.writeStringField("fault", line.status().fault());
        out.writeNumberField("load", Math.rint(line.statistics().load() * 1000) / 1000);
        out.writeNumberField("exchanges", line.statistics().exchanges());
        out.writeNumberField("failures", line.statistics().failures());
    }

    private void write(JsonGenerator out, BrokerStatus broker) throws IOException {
        StoreStatus.Backlog backlog = SiteGauges.backlog(site, broker.broker());
        out.writeStringField("broker", broker.broker());
        out.writeBooleanField("connected", broker.connected());
        out.writeStringField("fault", broker.fault());
        out.writeNumberField("backlog", backlog.records());
        if (backlog.oldestTs() != 0) {
            out.writeNumberField("oldest_ts", backlog.oldestTs());
        }
    }

    private static void write(JsonGenerator out, StoreStatus store) throws IOException {
        out.writeObjectFieldStart("store");
        out.writeNumberField("bytes", store.bytes());
        out.writeNumberField("limit", store.limit());
        out.writeNumberField("dropped", store.dropped());
        out.writeStringField("fault", store.fault());
        out.writeEndObject();
    }

    private static void write(JsonGenerator out, LineStatistics.Frame frame) throws IOException {
        Exchanged exchange = frame.exchange();
        out.writeNumberField("number", frame.number());
        out.writeNumberField("ts", exchange.ts());
        out.writeStringField("device", exchange.device());
        out.writeStringField("meaning", exchange.meaning());
        out.writeStringField("sent", exchange.sent());
        out.writeStringField("heard", exchange.heard());
        out.writeStringField("outcome", exchange.ending().keyword());
        out.writeStringField("detail", exchange.detail());
        out.writeNumberField("reply_ms", Math.rint(exchange.replyTime().toNanos() / 1e5) / 10);
    }

    /** The first numbers that the model declares, and any point that can stop the process. */
    private void writeHeadline(JsonGenerator out, Site.DeviceView device) throws IOException {
        Reading reading = device.reading();
        Map<String, Value> fresh = reading == null ? Map.of() : reading.values();
        Map<String, EarlierValues.Earlier> old = earlier.of(device.meta().device());
        Map<String, Value> values = new HashMap<>(fresh);
        old.forEach((point, last) -> values.putIfAbsent(point, last.value()));
        List<Point> read = device.meta().description().points().stream()
                .filter(point -> point.role() == Point.Role.READING && values.containsKey(point.name()))
                .toList();
        List<Point> headline = Stream.concat(
                        read.stream().filter(Point::isNumeric).limit(HEADLINE_NUMBERS),
                        read.stream().filter(point -> point.stopChoice() != null))
                .toList();
        Json.objects(out, "headline", headline, point -> {
            Value value = requireNonNull(values.get(point.name()));
            out.writeStringField("point", point.name());
            out.writeStringField("unit", point.unit());
            EarlierValues.write(out, value);
            if (!fresh.containsKey(point.name())) {
                out.writeNumberField("ts", requireNonNull(old.get(point.name())).ts());
            }
        });
        out.writeNumberField(
                "faults",
                values.values().stream()
                        .filter(value -> value instanceof Value.Fault && value.quality() != Quality.NOT_MEASURING)
                        .count());
    }
}
