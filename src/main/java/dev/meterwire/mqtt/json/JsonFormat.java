package dev.meterwire.mqtt.json;

import dev.meterwire.event.Ids;
import dev.meterwire.mqtt.BrokerOptions;
import dev.meterwire.mqtt.Format;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The format {@code json}. */
public final class JsonFormat implements Format {
    private static final Key<String> PREFIX = Key.of(
                    "prefix",
                    ValueType.text(JsonFormat::prefix),
                    "The first levels of [every topic](mqtt.md), before the agent's id.")
            .orElse("meterwire");
    private static final Key<Duration> STATE_INTERVAL = Key.of(
                    "state_interval",
                    ValueType.either(ValueType.oneOf("0").map(off -> Duration.ZERO), ValueType.duration("0ms", "1d")),
                    "Publishes a device's `state` no more often than this, to [save bytes](mqtt.md#on-a-metered-link). A command's read-back and a change of quality are never delayed.")
            .whenAbsent("with every reading");
    private static final Key<Boolean> HOME_ASSISTANT = Key.of(
                    "home_assistant",
                    ValueType.flag(),
                    "Announces every instrument to [Home Assistant](home-assistant.md).")
            .orElse("false");
    private static final Key<String> DISCOVERY_PREFIX = Key.of(
                    "discovery_prefix",
                    ValueType.text(JsonFormat::prefix),
                    "Home Assistant's own discovery prefix, if it was changed there.")
            .orElse("homeassistant");

    /**
     * @param root the levels before every topic, with the last slash
     * @param discovery Home Assistant's prefix; null if nothing is announced to it
     * @param expiringOnly whether the broker takes only commands that carry a time
     */
    record Options(
            String root, Duration stateInterval, @Nullable String discovery, boolean expiringOnly) {
        String topic(String device, String leaf) {
            return root + device + "/" + leaf;
        }
    }

    @Override
    public String name() {
        return "json";
    }

    @Override
    public List<Key<?>> keys() {
        return List.of(PREFIX, STATE_INTERVAL, HOME_ASSISTANT, DISCOVERY_PREFIX);
    }

    @Override
    public Setup configure(Section broker, String agent) {
        Options options = new Options(
                PREFIX.get(broker) + "/" + agent + "/",
                STATE_INTERVAL.find(broker).orElse(Duration.ZERO),
                HOME_ASSISTANT.get(broker) ? DISCOVERY_PREFIX.get(broker) : null,
                BrokerOptions.takesOnlyExpiring(broker));
        return (session, bridge) -> Future.succeededFuture(new JsonHandler(options, session, bridge));
    }

    private static String prefix(Node node) {
        String prefix = node.text().replaceFirst("/$", "");
        if (prefix.length() > 200 || !Stream.of(prefix.split("/", -1)).allMatch(Ids::isSafe)) {
            throw node.expected("topic levels of " + Ids.RULE + ", with / between them");
        }
        return prefix;
    }
}
