package dev.meterwire.mqtt;

import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import io.vertx.core.Future;
import java.util.List;
import java.util.Set;

/** The topics and payloads of one kind of platform. */
public interface Format {
    /** The name in the configuration. */
    String name();

    /** The keys that it adds to a broker's configuration. */
    default List<Key<?>> keys() {
        return List.of();
    }

    /** The names of its keys. A name that only this method gives takes any value in the schema. */
    default Set<String> options() {
        return Key.names(keys());
    }

    /**
     * Reads its options for one broker.
     *
     * @throws dev.meterwire.yaml.ConfigException if one is wrong
     */
    Setup configure(Section broker, String agent);

    /** A format with one broker's options. */
    @FunctionalInterface
    interface Setup {
        /** Called before each connection is made. */
        Future<Dialog> begin(Session session, Bridge bridge);
    }
}
