package dev.meterwire.control;

import dev.meterwire.agent.Agent;
import dev.meterwire.config.Config;
import dev.meterwire.line.LineConfig;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Words;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running agent's end of the socket through which the command line reaches its devices. */
public final class ControlServer implements AutoCloseable {
    static final int MAX_CLIENTS = 16;

    private static final Logger LOG = LoggerFactory.getLogger(ControlServer.class);

    private final Vertx vertx;
    private final Bus bus;
    private final SocketFile file;
    private final Set<FramedSocket> clients = ConcurrentHashMap.newKeySet();
    private @Nullable ServerSocketChannel server;
    private volatile List<LineConfig> lines;

    private ControlServer(Agent agent, Config config) {
        this.vertx = agent.vertx();
        this.bus = agent.bus();
        this.file = SocketFile.in(config.store().folder());
        this.lines = config.lines();
    }

    /** The agent's work does not depend on it, so a failure to listen is only logged. */
    public static ControlServer start(Agent agent, Config config) {
        ControlServer control = new ControlServer(agent, config);
        try {
            ServerSocketChannel listening = control.file.listen();
            control.server = listening;
            FramedSocket.inBackground("control", () -> control.accept(listening));
        } catch (IOException | UnsupportedOperationException e) {
            control.warn(e);
        }
        return control;
    }

    /** Follows a reload. */
    public void reloaded(Config config) {
        lines = config.lines();
    }

    @Override
    public void close() throws IOException {
        if (server != null) {
            server.close();
            clients.forEach(FramedSocket::close);
            file.delete();
        }
    }

    private void accept(ServerSocketChannel listening) {
        try (listening) {
            while (true) {
                admit(new FramedSocket(listening.accept(), CommandCodec.MAX_BYTES));
            }
        } catch (ClosedChannelException closed) {
            LOG.debug("{} is closed", file.path());
        } catch (IOException e) {
            warn(e);
        }
    }

    private void admit(FramedSocket client) {
        if (clients.size() >= MAX_CLIENTS) {
            try (client) {
                String full = "the running agent already serves " + MAX_CLIENTS + " command lines; end one of them";
                client.send(new Handshake.Answer(Handshake.Verdict.REFUSED, full).encode());
            } catch (IOException gone) {
                LOG.debug("a command line left", gone);
            }
            return;
        }
        clients.add(client);
        FramedSocket.inBackground("control-in", () -> {
            try (client) {
                new ClientConnection(client, vertx, bus).serve(lines);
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
