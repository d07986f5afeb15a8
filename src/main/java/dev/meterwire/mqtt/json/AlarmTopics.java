package dev.meterwire.mqtt.json;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.mqtt.Bridge;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.Session;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Keeps each alarm's retained topic right: every stored change in order, and the newest again on each connection. */
final class AlarmTopics {
    private final JsonFormat.Options options;
    private final Session session;
    private final Bridge bridge;
    /** The alarms that may have a retained message, so that one removed during an outage is cleared too. */
    private final NameList retained;
    /** As they were when the connection opened, until something newer is on its way. */
    private final Map<String, AlarmStatus> unchanged = new LinkedHashMap<>();

    private final Map<String, AlarmStatus> published = new LinkedHashMap<>();
    private final Map<String, Future<Void>> lastMessage = new HashMap<>();

    AlarmTopics(JsonFormat.Options options, Session session, Bridge bridge) {
        this.options = options;
        this.session = session;
        this.bridge = bridge;
        this.retained = new NameList(bridge.notes(), "alarms");
    }

    void opened() {
        bridge.site().alarms().forEach(alarm -> unchanged.put(alarm.id(), alarm));
    }

    /** The change itself follows through the store. */
    void changed(AlarmStatus alarm) {
        unchanged.remove(alarm.id());
    }

    Future<Void> deliver(AlarmStatus alarm) {
        unchanged.remove(alarm.id(), alarm);
        // The backlog of an alarm that a reload has removed must not leave a retained message behind.
        boolean exists =
                bridge.site().alarms().stream().anyMatch(known -> known.id().equals(alarm.id()));
        if (exists) {
            retained.add(List.of(alarm.id()));
            published.put(alarm.id(), alarm);
        }
        return send(alarm.id(), Json.object(EventJson.of(alarm)), exists);
    }

    /** Only now can the newest be published without overtaking the backlog. */
    void backlogDelivered() {
        List.copyOf(unchanged.values()).forEach(this::deliver);
    }

    void repeat() {
        List.copyOf(published.values()).stream()
                .filter(alarm -> requireNonNull(lastMessage.get(alarm.id())).isComplete())
                .forEach(this::deliver);
    }

    void remove(String id) {
        unchanged.remove(id);
        published.remove(id);
        send(id, new byte[0], true).onSuccess(cleared -> {
            if (!published.containsKey(id)) {
                retained.remove(List.of(id));
            }
        });
    }

    void removeUnknown() {
        Set<String> unknown = retained.get();
        bridge.site().alarms().forEach(alarm -> unknown.remove(alarm.id()));
        unknown.forEach(this::remove);
    }

    /** Each waits for the one before, since a message that is sent again could otherwise replace a newer one. */
    private Future<Void> send(String id, byte[] payload, boolean retain) {
        Message message = new Message(options.topic(AlarmStatus.DEVICE, id), payload, true, retain);
        Future<Void> sent =
                lastMessage.getOrDefault(id, Future.succeededFuture()).transform(before -> session.publish(message));
        lastMessage.put(id, sent);
        return sent;
    }
}
