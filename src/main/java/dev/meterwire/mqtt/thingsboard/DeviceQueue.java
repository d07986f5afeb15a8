package dev.meterwire.mqtt.thingsboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.json.Json;
import dev.meterwire.mqtt.Bridge;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Site;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What waits to be said for one device. The server opens a device's session on any message that names it, and creates
 * an unknown device without its type. So a connect goes before everything, and a disconnect after everything.
 */
final class DeviceQueue {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceQueue.class);

    private record Row(JsonChunk piece, Promise<Void> acknowledged) {}

    private final String id;
    private final RateLimiter allowance;
    private final Bridge bridge;
    private final FaultLog faults;
    /** No longer than the feeds' windows. */
    private final Deque<Row> rows = new ArrayDeque<>();

    private final Deque<JsonChunk> attributes = new ArrayDeque<>();
    private final Map<String, String> told = new HashMap<>();
    private boolean attributesDue;
    private boolean connected;
    private boolean retired;
    private int unacknowledged;

    DeviceQueue(String id, RateLimiter allowance, Bridge bridge) {
        this.id = id;
        this.allowance = allowance;
        this.bridge = bridge;
        this.faults = new FaultLog(LOG, "broker " + bridge.broker(), bridge.clock()::nanos);
    }

    /** Its attributes are looked at when their turn comes, so only the newest are sent. */
    void changed() {
        attributesDue = true;
    }

    /** The agent is stopping. */
    void retire() {
        retired = true;
    }

    /** Completes when the server has acknowledged all the keys. */
    Future<Void> record(long ts, Map<String, String> keys) {
        List<Future<Void>> acknowledged = new ArrayList<>();
        for (JsonChunk piece : cut(keys)) {
            Row row = new Row(piece.at(ts), Promise.promise());
            rows.add(row);
            acknowledged.add(row.acknowledged().future());
        }
        return Future.all(acknowledged).mapEmpty();
    }

    /** An RPC reply has named the device. */
    void mentioned() {
        connected = true;
    }

    /** Takes the next message, if there is one now. */
    Optional<OutgoingMessage> next() {
        Optional<Site.DeviceView> device = bridge.site().device(id);
        if (attributesDue && attributes.isEmpty()) {
            attributesDue = false;
            device.filter(view -> view.status() != null).ifPresent(this::compareAttributes);
        }
        boolean online = !retired && device.filter(Site.DeviceView::online).isPresent();
        if (!connected && (online || !attributes.isEmpty() || !rows.isEmpty())) {
            connected = true;
            return Optional.of(presence(
                    OutgoingMessage.CONNECT, device.map(view -> view.meta().model())));
        }
        if (!attributes.isEmpty()) {
            JsonChunk piece = attributes.remove();
            return Optional.of(post(OutgoingMessage.ATTRIBUTES, named(piece.json()), piece.points(), List.of()));
        }
        if (!rows.isEmpty()) {
            return Optional.of(telemetry());
        }
        // The server works on messages side by side, so one still under way could open the session again.
        if (connected && !online && unacknowledged == 0) {
            connected = false;
            return Optional.of(presence(OutgoingMessage.DISCONNECT, Optional.empty()));
        }
        return Optional.empty();
    }

    private void compareAttributes(Site.DeviceView device) {
        Map<String, String> keys = Keys.of(device, bridge.mayCommand());
        keys.entrySet().removeIf(key -> key.getValue().equals(told.get(key.getKey())));
        told.putAll(keys);
        attributes.addAll(cut(keys));
    }

    /** One device a message, because the server counts each device in a message as a message. */
    private OutgoingMessage telemetry() {
        List<Row> batch = new ArrayList<>();
        int mostPoints = allowance.mostPoints();
        int bytes = 0;
        int points = 0;
        while (!rows.isEmpty()) {
            JsonChunk piece = rows.getFirst().piece();
            if (!batch.isEmpty()
                    && (bytes + piece.bytes() > allowance.mostBytes() || points + piece.points() > mostPoints)) {
                break;
            }
            bytes += piece.bytes() + 1;
            points += piece.points();
            batch.add(rows.remove());
        }
        String items = batch.stream().map(row -> row.piece().json()).collect(Collectors.joining(",", "[", "]"));
        return post(OutgoingMessage.TELEMETRY, named(items), points, batch);
    }

    private OutgoingMessage presence(String topic, Optional<String> type) {
        byte[] payload = Json.object(out -> {
            out.writeStringField("device", id);
            if (type.isPresent()) {
                out.writeStringField("type", type.get());
            }
        });
        return post(topic, payload, 0, List.of());
    }

    private OutgoingMessage post(String topic, byte[] payload, int points, List<Row> carried) {
        unacknowledged++;
        return new OutgoingMessage(topic, payload, points, () -> {
            unacknowledged--;
            carried.forEach(row -> row.acknowledged().complete());
        });
    }

    private byte[] named(String json) {
        return ("{" + Keys.quoted(id) + ":" + json + "}").getBytes(UTF_8);
    }

    private List<JsonChunk> cut(Map<String, String> keys) {
        return JsonChunk.cut(
                keys,
                allowance,
                key -> faults.fault(key + " of " + id + " is left out: it is larger than max_payload"));
    }
}
