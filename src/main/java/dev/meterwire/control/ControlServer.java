package dev.meterwire.control;

import dev.meterwire.agent.Agent;
import dev.meterwire.config.Config;
import dev.meterwire.json.CommandJson;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Daemons;
import dev.meterwire.runtime.Words;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running agent's end of the socket through which the command line reaches its devices. */
public final class ControlServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ControlServer.class);

    private final Vertx vertx;
    private final Bus bus;
    private final SocketFile file;
    private final Clients clients = new Clients();
    private @Nullable ServerSocketChannel server;
    private volatile Config config;

    private ControlServer(Agent agent, Config config) {
        this.vertx = agent.vertx();
        this.bus = agent.bus();
        this.file = SocketFile.in(config.store().folder());
        this.config = config;
    }

    /** The agent's work does not depend on it, so a failure to listen is only logged. */
    public static ControlServer start(Agent agent, Config config) {
        ControlServer control = new ControlServer(agent, config);
        try {
            ServerSocketChannel listening = control.file.listen();
            control.server = listening;
            Daemons.start("control", () -> control.accept(listening));
        } catch (IOException | UnsupportedOperationException e) {
            control.warn(e);
        }
        takeInDirectWrites(agent, config);
        return control;
    }

    /** Follows a reload. */
    public void reloaded(Config config) {
        this.config = config;
    }

    @Override
    public void close() throws IOException {
        if (server != null) {
            server.close();
            clients.closeAll();
            file.delete();
        }
    }

    private static void takeInDirectWrites(Agent agent, Config config) {
        try {
            new DirectAudit(config.store().folder())
                    .moveTo(result -> agent.audit(result).await());
        } catch (Exception e) {
            LOG.warn("the audit records of direct writes cannot be stored: {}", e.toString());
        }
    }

    private void accept(ServerSocketChannel listening) {
        try (listening) {
            while (true) {
                admit(new FramedSocket(listening.accept(), CommandJson.MAX_BYTES));
            }
        } catch (ClosedChannelException closed) {
            LOG.debug("{} is closed", file.path());
        } catch (IOException e) {
            warn(e);
        }
    }

    private void admit(FramedSocket client) {
        clients.add(client);
        Daemons.start("control-in", () -> {
            try (client) {
                new ClientConnection(client, vertx, bus).serve(config, clients);
            } catch (IOException gone) {
                LOG.debug("a command line left: {}", Words.cause(gone));
            } finally {
                clients.remove(client);
            }
        });
    }

    private void warn(Exception failure) {
        LOG.warn(
                "the command line cannot reach this agent: it cannot listen on {}: {}",
                file.path(),
                failure.toString());
    }
}
