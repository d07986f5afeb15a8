package dev.meterwire.mqtt.embedded;

import dev.meterwire.mqtt.BrokerConfig;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Secret;
import dev.meterwire.runtime.Words;
import io.moquette.BrokerConstants;
import io.moquette.broker.Server;
import io.moquette.broker.config.IConfig;
import io.moquette.broker.config.MemoryConfig;
import io.moquette.broker.security.IAuthenticator;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;

/** A running embedded broker. It keeps nothing on disk. Starting and closing block. */
public final class EmbeddedBroker implements AutoCloseable {
    private static final int LONGEST_MESSAGE = 1 << 20;
    private static final int SESSION_QUEUE = 16_384;

    private final Server server;
    private final BrokerConfig client;
    private final Endpoint listening;

    private EmbeddedBroker(Server server, BrokerConfig client, Endpoint listening) {
        this.server = server;
        this.client = client;
        this.listening = listening;
    }

    /** @throws IOException if it cannot listen, with a message for a person */
    public static EmbeddedBroker start(EmbeddedConfig config) throws IOException {
        Endpoint listening = new Endpoint(config.listen().host(), probe(config.listen()));
        Map<String, Secret> users = new HashMap<>(config.users());
        BrokerConfig.Login own = null;
        if (!users.isEmpty()) {
            Secret password = new Secret(UUID.randomUUID().toString());
            own = new BrokerConfig.Login(new Secret("meterwire-" + UUID.randomUUID()), password);
            users.put(own.username().reveal(), password);
        }
        IAuthenticator authenticator = (client, name, password) -> users.isEmpty()
                || (name != null
                        && password != null
                        && users.containsKey(name)
                        && users.get(name).matches(password));
        Server server = new Server();
        try {
            server.startServer(
                    new MemoryConfig(settings(listening, users.isEmpty())), List.of(), null, authenticator, null);
        } catch (RuntimeException e) {
            throw new IOException("the embedded broker cannot listen on " + listening + ": " + Words.cause(e), e);
        }
        RetainedWithoutCommands.install(server);
        boolean everywhere = InetAddress.getByName(listening.host()).isAnyLocalAddress();
        Endpoint reach = everywhere ? new Endpoint("127.0.0.1", listening.port()) : listening;
        return new EmbeddedBroker(server, config.client().at(reach, own), listening);
    }

    /** Whether a server could listen there now. */
    public static boolean isFree(Endpoint endpoint) {
        try {
            probe(endpoint);
            return true;
        } catch (IOException busy) {
            return false;
        }
    }

    public Endpoint listening() {
        return listening;
    }

    /** How the agent connects to it. */
    public BrokerConfig client() {
        return client;
    }

    @Override
    public void close() {
        server.stopServer();
    }

    /** Moquette leaves its threads running when it cannot bind, so the port is tried first. */
    private static int probe(Endpoint endpoint) throws IOException {
        try (ServerSocket socket = new ServerSocket(endpoint.port(), 1, InetAddress.getByName(endpoint.host()))) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new IOException(
                    "the embedded broker cannot listen on %s (%s). If a broker runs there, name it under 'brokers'; or set embedded_broker.listen"
                            .formatted(endpoint, Words.cause(e)),
                    e);
        }
    }

    private static Properties settings(Endpoint listen, boolean anonymous) {
        Properties settings = new Properties();
        settings.setProperty(IConfig.HOST_PROPERTY_NAME, listen.host());
        settings.setProperty(IConfig.PORT_PROPERTY_NAME, Integer.toString(listen.port()));
        settings.setProperty(IConfig.ALLOW_ANONYMOUS_PROPERTY_NAME, Boolean.toString(anonymous));
        settings.setProperty(IConfig.PERSISTENCE_ENABLED_PROPERTY_NAME, "false");
        // mosquitto_sub and mosquitto_pub leave their id to the broker.
        settings.setProperty(BrokerConstants.ALLOW_ZERO_BYTE_CLIENT_ID_PROPERTY_NAME, "true");
        // Otherwise it reports its use to its authors.
        settings.setProperty(IConfig.ENABLE_TELEMETRY_NAME, "false");
        settings.setProperty(IConfig.NETTY_MAX_BYTES_PROPERTY_NAME, Integer.toString(LONGEST_MESSAGE));
        settings.setProperty(IConfig.SESSION_QUEUE_SIZE, Integer.toString(SESSION_QUEUE));
        settings.setProperty(
                IConfig.BUFFER_FLUSH_MS_PROPERTY_NAME, Integer.toString(BrokerConstants.IMMEDIATE_BUFFER_FLUSH));
        return settings;
    }
}
