package dev.meterwire.mqtt.json;

import dev.meterwire.event.DeviceMeta;
import dev.meterwire.json.Json;
import dev.meterwire.mqtt.Bridge;
import dev.meterwire.mqtt.Newest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Announces devices to Home Assistant, and withdraws what is gone. What was announced is noted in the store, so that it is
 * withdrawn even if it went during an outage or a restart, or {@code home_assistant} was switched off.
 */
final class HomeAssistantDiscovery {
    private static final String NOTE = "discovery";

    private final JsonFormat.Options options;
    private final Bridge bridge;
    private final Newest messages;
    private final NameList devices;

    HomeAssistantDiscovery(JsonFormat.Options options, Bridge bridge, Newest messages) {
        this.options = options;
        this.bridge = bridge;
        this.messages = messages;
        this.devices = new NameList(bridge.notes(), NOTE);
    }

    /** Where Home Assistant says that it has started; empty if nothing is announced to it. */
    Optional<String> birthTopic() {
        return Optional.ofNullable(options.discovery()).map(prefix -> prefix + "/status");
    }

    void announce(DeviceMeta meta) {
        if (options.discovery() == null) {
            return;
        }
        Map<String, Json.Content> entities = HomeAssistantEntities.of(options, meta, bridge.mayCommand());
        NameList announced = topicsOf(meta.device());
        // A device that has yet to answer lacks points that it may well have, but never keeps a control that it has
        // lost.
        Set<String> gone = announced.get();
        gone.removeIf(topic -> entities.containsKey(topic)
                || (!meta.identified() && topic.matches(".*/(binary_)?sensor/[^/]+/[^/]+/config")));
        devices.add(List.of(meta.device()));
        announced.add(entities.keySet());
        entities.forEach((topic, fields) -> messages.put(topic, () -> Json.object(fields)));
        clear(announced, gone);
    }

    void withdraw(String device) {
        NameList announced = topicsOf(device);
        clear(announced, announced.get());
    }

    void withdrawUnknown() {
        for (String device : devices.get()) {
            if (topicsOf(device).get().isEmpty()) {
                devices.remove(List.of(device));
            } else if (options.discovery() == null
                    || bridge.site().device(device).isEmpty()) {
                withdraw(device);
            }
        }
    }

    private void clear(NameList announced, Set<String> topics) {
        topics.forEach(topic -> messages.clear(topic).onSuccess(cleared -> announced.remove(List.of(topic))));
    }

    private NameList topicsOf(String device) {
        return new NameList(bridge.notes(), NOTE + "/" + device);
    }
}
