package dev.meterwire.mqtt.json;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Event;
import dev.meterwire.event.Ids;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.json.CommandJson;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.mqtt.Bridge;
import dev.meterwire.mqtt.Dialog;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.Newest;
import dev.meterwire.mqtt.Session;
import dev.meterwire.store.Entry;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One connection in the format {@code json}. */
final class JsonHandler implements Dialog {
    private static final int STATES_IN_FLIGHT = 64;

    /** Descriptions are large, and must not fill the link ahead of the states. */
    private static final int FACTS_IN_FLIGHT = 16;

    private static final int LONGEST_DEVICE_LEVEL = 1000;
    private static final List<String> RETAINED_LEAVES = Stream.concat(
                    Stream.of("status", "meta", "state"),
                    Stream.of(Snapshot.Kind.values()).map(Snapshot.Kind::keyword))
            .toList();

    private record Encoded(Reading reading, byte[] payload) {}

    /** What the topic {@code store} says. Sizes are left out: they change all the time, and the link may be metered. */
    private record Losses(long dropped, @Nullable String fault) {}

    private final String root;
    private final Session session;
    private final Bridge bridge;
    private final Newest states;
    private final Newest facts;
    /** A reading goes out as the state, and a moment later as telemetry; it is encoded once for both. */
    private final Map<String, Encoded> lastEncoded = new HashMap<>();

    private final Map<String, DeviceMeta> described = new HashMap<>();
    private @Nullable Losses losses;

    JsonHandler(String root, Session session, Bridge bridge) {
        this.root = root;
        this.session = session;
        this.bridge = bridge;
        this.states = new Newest(session, STATES_IN_FLIGHT);
        this.facts = new Newest(session, FACTS_IN_FLIGHT);
    }

    @Override
    public Optional<Message> will() {
        return Optional.of(agentStatus("offline"));
    }

    @Override
    public List<String> subscriptions() {
        return bridge.mayCommand() ? List.of(root + "+/set/+", root + "+/command") : List.of();
    }

    @Override
    public List<String> optionalSubscriptions() {
        return bridge.mayCommand() ? List.of(root + "heartbeat", root + "+/heartbeat") : List.of();
    }

    /** Everything retained is published anew: the broker may have restarted and forgotten it. */
    @Override
    public Future<Void> opened() {
        session.publish(agentStatus("online"));
        bridge.site().store().ifPresent(this::changed);
        bridge.site().devices().forEach(device -> device.events().forEach(this::changed));
        return Future.succeededFuture();
    }

    @Override
    public void changed(Event event) {
        if (event instanceof Reading reading) {
            states.put(topic(reading.device(), "state"), () -> remember(reading));
        } else if (event instanceof DeviceMeta meta && meta.identified()) {
            describe(meta);
        } else if (event instanceof DeviceStatus status) {
            // A device that never answers is described too, as far as it can be; one that does is not described twice.
            bridge.site().device(status.device()).ifPresent(device -> describe(device.meta()));
            facts.put(topic(status.device(), "status"), () -> Json.object(EventJson.of(status)));
        } else if (event instanceof Snapshot snapshot) {
            facts.put(topic(snapshot.device(), snapshot.kind().keyword()), () -> Json.object(EventJson.of(snapshot)));
        } else if (event instanceof DeviceRemoved removed) {
            forget(removed.device());
        } else if (event instanceof StoreStatus status) {
            report(new Losses(status.dropped(), status.fault()));
        }
    }

    @Override
    public Future<Void> deliver(List<Entry> entries) {
        List<Future<Void>> acknowledged = new ArrayList<>(entries.size());
        for (Entry entry : entries) {
            messageOf(entry.event()).ifPresent(message -> acknowledged.add(session.publish(message)));
        }
        return Future.all(acknowledged).mapEmpty();
    }

    @Override
    public void received(Message message) {
        List<String> levels = message.topic().startsWith(root)
                ? List.of(message.topic().substring(root.length()).split("/", -1))
                : List.of();
        Origin origin = bridge.origin("");
        Command command;
        if (levels.size() == 3 && levels.get(1).equals("set")) {
            command = CommandJson.bare(levels.get(0), levels.get(2), message.payload(), origin);
        } else if (levels.size() == 2 && levels.get(1).equals("command")) {
            command = CommandJson.command(levels.get(0), message.payload(), origin);
        } else {
            if (!message.retained() && message.topic().endsWith("/heartbeat") && !levels.isEmpty()) {
                bridge.reports().heartbeat(levels.size() == 1 ? null : levels.get(0));
            }
            return;
        }
        if (command.device().length() <= LONGEST_DEVICE_LEVEL) {
            bridge.commands().accept(command.replayed(message.retained()));
        }
    }

    @Override
    public Future<Void> closing() {
        return facts.idle().compose(idle -> session.publish(agentStatus("offline")));
    }

    private Optional<Message> messageOf(Durable event) {
        if (event instanceof Reading reading) {
            Encoded last = lastEncoded.get(reading.device());
            boolean same = last != null
                    && last.reading().seq() == reading.seq()
                    && last.reading().ts() == reading.ts();
            byte[] payload = last != null && same ? last.payload() : Json.object(EventJson.of(reading));
            return Optional.of(Message.of(topic(reading.device(), "telemetry"), payload));
        }
        if (event instanceof ArchiveRecord record) {
            return Optional.of(Message.of(topic(record.device(), "archive"), Json.object(EventJson.of(record))));
        }
        if (event instanceof AlarmStatus alarm) {
            return Optional.of(
                    Message.retained(topic(AlarmStatus.DEVICE, alarm.id()), Json.object(EventJson.of(alarm))));
        }
        Result result = (Result) event;
        String device = result.command().device();
        // A name that came another way may not be fit for a topic, and a broker would hang up on it at every retry.
        boolean publishable =
                Ids.isSafe(device) || (bridge.isOurs(result.command()) && device.matches("[^/+#\\p{C}]*"));
        return publishable
                ? Optional.of(Message.of(topic(device, "result"), Json.object(EventJson.of(result))))
                : Optional.empty();
    }

    private byte[] remember(Reading reading) {
        byte[] payload = Json.object(EventJson.of(reading));
        lastEncoded.put(reading.device(), new Encoded(reading, payload));
        return payload;
    }

    private void describe(DeviceMeta meta) {
        if (!meta.equals(described.put(meta.device(), meta))) {
            facts.put(topic(meta.device(), "meta"), () -> Json.object(EventJson.of(meta)));
        }
    }

    /** An empty payload deletes a retained message. */
    private void forget(String device) {
        described.remove(device);
        lastEncoded.remove(device);
        RETAINED_LEAVES.forEach(
                leaf -> (leaf.equals("state") ? states : facts).put(topic(device, leaf), () -> new byte[0]));
    }

    private void report(Losses now) {
        if (!now.equals(losses)) {
            losses = now;
            long ts = bridge.clock().millis();
            facts.put(
                    root + "store",
                    () -> Json.object(out -> {
                        out.writeNumberField("dropped", now.dropped());
                        out.writeStringField("fault", now.fault());
                        out.writeNumberField("ts", ts);
                    }));
        }
    }

    private Message agentStatus(String state) {
        return Message.retained(root + "status", Json.object(out -> out.writeStringField("state", state)));
    }

    private String topic(String device, String leaf) {
        return root + device + "/" + leaf;
    }
}
