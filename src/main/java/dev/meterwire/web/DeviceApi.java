package dev.meterwire.web;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Site;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.util.TreeMap;

/** What is known of the devices now. The parts have the form of their MQTT payloads. */
final class DeviceApi {
    private final Site site;
    private final Trends trends;
    private final Responses responses;

    DeviceApi(Site site, Trends trends, Responses responses) {
        this.site = site;
        this.trends = trends;
        this.responses = responses;
    }

    /** Which device it is, and whether it answers. */
    static void writeHealth(JsonGenerator out, Site.DeviceView device) throws IOException {
        DeviceStatus status = device.status();
        out.writeStringField("device", device.meta().device());
        out.writeStringField("line", device.meta().line());
        out.writeStringField("model", device.meta().model());
        out.writeStringField("state", status == null ? "starting" : status.online() ? "online" : "offline");
        out.writeStringField("reason", status == null ? null : status.reason());
    }

    void list(RoutingContext request) {
        responses.render(
                request,
                Responses.JSON,
                () -> Json.value(out -> {
                    out.writeStartArray();
                    for (Site.DeviceView device : site.devices()) {
                        out.writeStartObject();
                        writeWithReading(out, device);
                        out.writeEndObject();
                    }
                    out.writeEndArray();
                }));
    }

    void one(RoutingContext request) {
        Site.DeviceView device = Query.device(request, site);
        responses.object(request, out -> {
            writeWithReading(out, device);
            out.writeStringField("meta_tag", Integer.toHexString(device.meta().hashCode()));
            for (Snapshot snapshot : new TreeMap<>(device.snapshots()).values()) {
                nested(out, snapshot.kind().keyword(), EventJson.of(snapshot));
            }
        });
    }

    void meta(RoutingContext request) {
        responses.object(request, EventJson.of(Query.device(request, site).meta()));
    }

    void trend(RoutingContext request) {
        Trends.Trend trend =
                trends.of(Query.device(request, site).meta().device(), new Query(request, "after").after());
        responses.object(request, out -> {
            long[] times = trend.samples().stream().mapToLong(Trends.Sample::ts).toArray();
            out.writeFieldName("ts");
            out.writeArray(times, 0, times.length);
            out.writeObjectFieldStart("values");
            for (int column = 0; column < trend.points().size(); column++) {
                out.writeArrayFieldStart(trend.points().get(column));
                for (Trends.Sample sample : trend.samples()) {
                    EventJson.value(out, Value.of(sample.values()[column]));
                }
                out.writeEndArray();
            }
            out.writeEndObject();
        });
    }

    private static void writeWithReading(JsonGenerator out, Site.DeviceView device) throws IOException {
        writeHealth(out, device);
        Reading reading = device.reading();
        if (reading != null) {
            nested(out, "reading", EventJson.of(reading));
        }
    }

    private static void nested(JsonGenerator out, String field, Json.Content fields) throws IOException {
        out.writeObjectFieldStart(field);
        fields.write(out);
        out.writeEndObject();
    }
}
