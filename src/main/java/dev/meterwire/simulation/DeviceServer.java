package dev.meterwire.simulation;

import static java.util.Objects.requireNonNull;

import dev.meterwire.runtime.Daemons;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Words;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicReference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A simulated line behind a TCP port, as a serial device server offers one. A new client takes the place of the last. */
public final class DeviceServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceServer.class);

    private final ServerSocket server;
    private final SimulatedLine line;
    private final Endpoint listening;
    private final AtomicReference<Socket> client = new AtomicReference<>(new Socket());

    /** @param listen port 0 takes any free one */
    public DeviceServer(Endpoint listen, SimulatedLine line) throws IOException {
        try {
            this.server = new ServerSocket(listen.port(), 8, InetAddress.getByName(listen.host()));
        } catch (IOException e) {
            throw new IOException("cannot listen on " + listen + ": " + Words.cause(e), e);
        }
        this.line = line;
        this.listening = new Endpoint(listen.host(), server.getLocalPort());
        start(this::accept);
    }

    public Endpoint listening() {
        return listening;
    }

    @Override
    public void close() throws IOException {
        server.close();
        requireNonNull(client.get()).close();
    }

    private void accept() {
        try {
            while (true) {
                Socket accepted = server.accept();
                client.getAndSet(accepted).close();
                start(() -> serve(accepted));
            }
        } catch (IOException closed) {
            LOG.debug("{} is closed", listening, closed);
        }
    }

    private void serve(Socket socket) {
        try (socket) {
            socket.setTcpNoDelay(true);
            line.serve(socket.getInputStream(), socket.getOutputStream());
        } catch (IOException gone) {
            LOG.debug("a client of {} left", listening, gone);
        }
    }

    private void start(Runnable work) {
        Daemons.start("simulator-" + listening.port(), work);
    }
}
