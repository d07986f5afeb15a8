package dev.meterwire.mqtt.thingsboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.Reading;
import dev.meterwire.json.Json;
import dev.meterwire.mqtt.Bridge;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Site;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What waits to be said for one device. The server opens a device's session on any message that names it, and creates
 * an unknown device without its type. So a connect goes before everything, and a disconnect after everything. If it
 * cannot look the device up, it leaves the connect unanswered but acknowledges and discards the rest, so the rest waits.
 */
final class DeviceQueue {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceQueue.class);

    /** The server ends the session of a device that has been quiet for 300 s or more, and does not say so. */
    static final Duration LONGEST_QUIET = Duration.ofSeconds(100);

    /** For this long after a connect is acknowledged, the server may be pushing requests that have waited. */
    static final Duration PUSHING = Duration.ofMillis(1500);

    /** So many readings may be on their way without there being a backlog. */
    private static final int LIVE_LAG = 3;

    private static final Duration UNANSWERED = Duration.ofSeconds(2);

    /** The device's session on the server. */
    private enum State {
        CLOSED,
        /** A reply has named the device, which may have opened it. */
        IMPLIED,
        CONNECTING,
        OPEN
    }

    private record Row(JsonChunk chunk, Promise<Void> acknowledged) {}

    private final String id;
    private final RateLimiter limiter;
    private final Bridge bridge;
    private final FaultLog faults;
    /** No longer than the forwarders' windows. */
    private final Deque<Row> rows = new ArrayDeque<>();

    private final Deque<JsonChunk> attributes = new ArrayDeque<>();
    private final Map<String, String> told = new HashMap<>();
    private final PointQualities storedQualities = new PointQualities();
    private final PointQualities liveQualities = new PointQualities();
    private boolean attributesDue;
    private final Alarm quiet;
    private State state = State.CLOSED;
    private long stateSince;
    private long spokeAt;
    /** The newest reading, if it is to pass the rows. */
    private @Nullable Reading live;

    private long deliveredSeq = Long.MIN_VALUE;
    private boolean liveWentLast;
    private boolean quietIsSet;
    private boolean retired;
    private int unacknowledged;

    /** @param wake is told when time has given it something to say */
    DeviceQueue(String id, RateLimiter limiter, Bridge bridge, Consumer<DeviceQueue> wake) {
        this.quiet = new Alarm(bridge.clock(), () -> keepAlive(wake));
        this.id = id;
        this.limiter = limiter;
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

    /** Sends the reading ahead if others of the device have yet to be delivered. It follows in its turn as well. */
    void passBacklog(Reading reading) {
        liveQualities.after(reading.values());
        if (deliveredSeq < reading.seq() - LIVE_LAG) {
            live = reading;
        }
    }

    Future<Void> record(Reading reading) {
        return record(reading.ts(), keysOf(reading, storedQualities))
                .onSuccess(acknowledged -> deliveredSeq = reading.seq());
    }

    /** Completes when the server has acknowledged all the keys. */
    Future<Void> record(long ts, Map<String, String> keys) {
        List<Future<Void>> acknowledged = new ArrayList<>();
        List<JsonChunk> chunks = cut(keys);
        if (chunks.stream().mapToInt(JsonChunk::points).sum() < keys.size()) {
            bridge.reports().setAside(1);
        }
        for (JsonChunk chunk : chunks) {
            Row row = new Row(chunk.at(ts), Promise.promise());
            rows.add(row);
            acknowledged.add(row.acknowledged().future());
        }
        return Future.all(acknowledged).mapEmpty();
    }

    /** An RPC reply has named the device. */
    void mentioned() {
        state = state == State.CLOSED ? State.IMPLIED : state;
    }

    /** Whether a request that arrives now may be one that has waited on the server. */
    boolean isJustConnected() {
        return state == State.CONNECTING
                || (state == State.OPEN && since(stateSince).compareTo(PUSHING) < 0);
    }

    /** Whether the server is withholding its acknowledgement of the connect. */
    boolean isRefused() {
        boolean refused = state == State.CONNECTING && since(stateSince).compareTo(UNANSWERED) > 0;
        if (refused) {
            faults.fault("it has not accepted the device " + id
                    + ", whose records are kept; check the tenant's limit of devices");
        }
        return refused;
    }

    /** Takes the next message, if there is one now. */
    Optional<OutgoingMessage> next() {
        Optional<Site.DeviceView> device = bridge.site().device(id);
        if (attributesDue && attributes.isEmpty()) {
            attributesDue = false;
            device.filter(view -> view.status() != null).ifPresent(this::compareAttributes);
        }
        boolean online = !retired && device.filter(Site.DeviceView::online).isPresent();
        if (state == State.CONNECTING) {
            return Optional.empty();
        }
        if (state != State.OPEN && (online || !attributes.isEmpty() || !rows.isEmpty())) {
            enter(State.CONNECTING);
            return Optional.of(presence(
                    OutgoingMessage.CONNECT, device.map(view -> view.meta().model())));
        }
        if (!attributes.isEmpty()) {
            JsonChunk chunk = attributes.remove();
            return Optional.of(message(OutgoingMessage.ATTRIBUTES, named(chunk.json()), chunk.points(), List.of()));
        }
        // Every other message is the backlog's, or under a rate limit it would never shrink.
        if (live != null && online && (rows.isEmpty() || !liveWentLast)) {
            long ts = live.ts();
            cut(keysOf(live, liveQualities)).forEach(chunk -> rows.addFirst(new Row(chunk.at(ts), Promise.promise())));
            live = null;
            liveWentLast = true;
        } else {
            liveWentLast = false;
        }
        if (!rows.isEmpty()) {
            return Optional.of(telemetry());
        }
        // The server works on messages side by side, so one still under way could open the session again.
        if (state != State.CLOSED && !online && unacknowledged == 0) {
            enter(State.CLOSED);
            return Optional.of(presence(OutgoingMessage.DISCONNECT, Optional.empty()));
        }
        return Optional.empty();
    }

    private Map<String, String> keysOf(Reading reading, PointQualities qualities) {
        qualities.keepOnly(point -> bridge.site().device(id).stream()
                .flatMap(device -> device.meta().description().points().stream())
                .anyMatch(declared -> declared.name().equals(point)));
        return Keys.of(reading, qualities);
    }

    private void enter(State next) {
        state = next;
        stateSince = bridge.clock().nanos();
    }

    /** A second connect does not count as activity on the server, but an attribute does. */
    private void keepAlive(Consumer<DeviceQueue> wake) {
        if (since(spokeAt).compareTo(LONGEST_QUIET) < 0) {
            quiet.at(spokeAt + LONGEST_QUIET.toNanos());
        } else {
            quietIsSet = false;
            if (state == State.OPEN) {
                told.remove(Keys.ONLINE);
                changed();
                wake.accept(this);
            }
        }
    }

    private Duration since(long moment) {
        return Duration.ofNanos(bridge.clock().nanos() - moment);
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
        int mostPoints = limiter.mostPoints();
        int bytes = 0;
        int points = 0;
        while (!rows.isEmpty()) {
            JsonChunk chunk = rows.getFirst().chunk();
            if (!batch.isEmpty()
                    && (bytes + chunk.bytes() > limiter.mostBytes() || points + chunk.points() > mostPoints)) {
                break;
            }
            bytes += chunk.bytes() + 1;
            points += chunk.points();
            batch.add(rows.remove());
        }
        String items = batch.stream().map(row -> row.chunk().json()).collect(Collectors.joining(",", "[", "]"));
        return message(OutgoingMessage.TELEMETRY, named(items), points, batch);
    }

    private OutgoingMessage presence(String topic, Optional<String> type) {
        byte[] payload = Json.object(out -> {
            out.writeStringField("device", id);
            if (type.isPresent()) {
                out.writeStringField("type", type.get());
            }
        });
        return message(topic, payload, 0, List.of());
    }

    private OutgoingMessage message(String topic, byte[] payload, int points, List<Row> carried) {
        unacknowledged++;
        spokeAt = bridge.clock().nanos();
        return new OutgoingMessage(
                topic,
                payload,
                points,
                () -> {
                    unacknowledged--;
                    // Set only by an acknowledgement, so that the timer ends with the connection.
                    if (state != State.CLOSED && !quietIsSet) {
                        quietIsSet = true;
                        quiet.after(LONGEST_QUIET);
                    }
                    if (topic.equals(OutgoingMessage.CONNECT)) {
                        enter(State.OPEN);
                    }
                    carried.forEach(row -> row.acknowledged().complete());
                },
                () -> bridge.reports().setAside(carried.size()));
    }

    private byte[] named(String json) {
        return ("{" + Keys.quoted(id) + ":" + json + "}").getBytes(UTF_8);
    }

    private List<JsonChunk> cut(Map<String, String> keys) {
        return JsonChunk.cut(
                keys, limiter, key -> faults.fault(key + " of " + id + " is left out: it is larger than max_payload"));
    }
}
