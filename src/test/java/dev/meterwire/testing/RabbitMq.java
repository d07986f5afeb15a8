package dev.meterwire.testing;

import static dev.meterwire.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A real RabbitMQ with its MQTT plugin, on free loopback ports. Only for tests tagged "interop". */
public final class RabbitMq implements AutoCloseable {
    private static final Path HOME = Path.of("target/tools/rabbitmq").toAbsolutePath();

    private final int port = Ports.free();
    private final Program portMapper;
    private final Program server;

    public RabbitMq(Path folder) throws IOException {
        Path settings = Files.writeString(folder.resolve("rabbitmq.conf"), """
                listeners.tcp = none
                distribution.listener.interface = 127.0.0.1
                mqtt.listeners.tcp.1 = 127.0.0.1:%d
                """.formatted(port));
        Path plugins = Files.writeString(folder.resolve("enabled_plugins"), "[rabbitmq_mqtt].");
        int mapperPort = Ports.free();
        Map<String, String> environment = new HashMap<>(Map.of(
                "PATH",
                HOME.resolve("bin") + ":" + System.getenv("PATH"),
                "HOME",
                folder.toString(),
                "ERL_EPMD_ADDRESS",
                "127.0.0.1",
                "ERL_EPMD_PORT",
                Integer.toString(mapperPort),
                // Its script then becomes the server, and does not leave one behind when it is killed.
                "RUNNING_UNDER_SYSTEMD",
                "true"));
        Map.of(
                        "NODENAME",
                        "test@localhost",
                        "DIST_PORT",
                        Ports.free(),
                        "CONFIG_FILE",
                        settings,
                        "ENABLED_PLUGINS_FILE",
                        plugins,
                        "MNESIA_BASE",
                        folder.resolve("rabbitmq"),
                        "LOG_BASE",
                        folder)
                .forEach((name, value) -> environment.put("RABBITMQ_" + name, value.toString()));
        // Erlang would otherwise start one that outlives the test.
        portMapper = new Program(
                folder, environment, List.of(HOME.resolve("bin/epmd").toString()));
        eventually().until(() -> Ports.isListening(mapperPort));
        server = new Program(
                folder,
                environment,
                List.of(HOME.resolve("lib/rabbitmq/sbin/rabbitmq-server").toString()));
    }

    /** Waits until it has started. */
    public int port() {
        server.awaitOut("completed with");
        eventually().until(() -> Ports.isListening(port));
        return port;
    }

    @Override
    public void close() {
        server.close();
        portMapper.close();
    }
}
