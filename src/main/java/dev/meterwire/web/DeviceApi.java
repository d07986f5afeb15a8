package dev.meterwire.web;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Snapshot;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Site;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.util.TreeMap;

/** What is known of the devices now. The parts have the form of their MQTT payloads. */
final class DeviceApi {
    private final Site site;
    private final EarlierValues earlier;
    private final Responses responses;

    DeviceApi(Site site, EarlierValues earlier, Responses responses) {
        this.site = site;
        this.earlier = earlier;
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
            Json.objects(out, "earlier", new TreeMap<>(earlier.of(device.meta().device())).entrySet(), entry -> {
                out.writeStringField("point", entry.getKey());
                out.writeNumberField("ts", entry.getValue().ts());
                EarlierValues.write(out, entry.getValue().value());
            });
            for (Snapshot snapshot : new TreeMap<>(device.snapshots()).values()) {
                nested(out, snapshot.kind().keyword(), EventJson.of(snapshot));
            }
        });
    }

    void meta(RoutingContext request) {
        responses.object(request, EventJson.of(Query.device(request, site).meta()));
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
