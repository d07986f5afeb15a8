package dev.meterwire.mqtt.embedded;

import dev.meterwire.mqtt.BrokerConfig;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Secret;
import java.util.Map;

/**
 * The embedded broker as it was configured.
 *
 * @param listen port 0 takes any free one
 * @param users passwords by name; if empty, anyone may connect
 * @param client the agent's own connection to it
 */
public record EmbeddedConfig(Endpoint listen, Map<String, Secret> users, BrokerConfig client) {
    public static final int DEFAULT_PORT = 1883;

    public EmbeddedConfig {
        users = Map.copyOf(users);
    }
}
