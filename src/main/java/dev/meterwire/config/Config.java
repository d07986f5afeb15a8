package dev.meterwire.config;

import dev.meterwire.line.LineConfig;
import dev.meterwire.mqtt.BrokerConfig;
import dev.meterwire.mqtt.embedded.EmbeddedConfig;
import dev.meterwire.process.ProcessConfig;
import dev.meterwire.store.StoreConfig;
import dev.meterwire.web.HttpConfig;
import dev.meterwire.yaml.YamlFile;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A whole configuration file, checked.
 *
 * @param brokers those outside the agent
 * @param embedded null if the agent runs no broker of its own
 * @param http null if the agent does not listen for HTTP
 * @param warnings about what is allowed and probably not meant
 */
public record Config(
        String agent,
        StoreConfig store,
        List<BrokerConfig> brokers,
        @Nullable EmbeddedConfig embedded,
        @Nullable HttpConfig http,
        List<LineConfig> lines,
        List<String> warnings,
        ProcessConfig process) {

    public Config {
        brokers = List.copyOf(brokers);
        lines = List.copyOf(lines);
        warnings = List.copyOf(warnings);
    }

    /** Without mixers and alarms. */
    public Config(
            String agent,
            StoreConfig store,
            List<BrokerConfig> brokers,
            @Nullable EmbeddedConfig embedded,
            @Nullable HttpConfig http,
            List<LineConfig> lines,
            List<String> warnings) {
        this(agent, store, brokers, embedded, http, lines, warnings, ProcessConfig.NONE);
    }

    /** @throws dev.meterwire.yaml.ConfigException with the file, line and key of each mistake */
    public static Config read(Path file) {
        return ConfigReader.read(YamlFile.read(file), file);
    }

    public Config withLines(List<LineConfig> others) {
        return new Config(agent, store, brokers, embedded, http, others, warnings, process);
    }

    public Config withHttp(HttpConfig other) {
        return new Config(agent, store, brokers, embedded, other, lines, warnings, process);
    }

    Config withWarnings(List<String> others) {
        return new Config(agent, store, brokers, embedded, http, lines, others, process);
    }

    /** The outside brokers, and the agent's connection to the embedded one. */
    public List<BrokerConfig> allBrokers() {
        return Stream.concat(brokers.stream(), Stream.ofNullable(embedded).map(EmbeddedConfig::client))
                .toList();
    }
}
