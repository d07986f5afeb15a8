package dev.meterwire.testing;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** A TCP proxy on loopback that can fail as networks do. */
public final class Relay implements AutoCloseable {
    public enum Mode {
        PASS,
        /** Connections are closed at once. */
        REFUSE,
        /** Connections stay open and carry nothing. One that has lost bytes stays dead, as behind a NAT that forgot it. */
        SWALLOW,
        /** Nothing moves until the mode changes, and then all of it does. */
        HOLD
    }

    private final ServerSocket server;
    private final int target;
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final Set<Socket> dead = ConcurrentHashMap.newKeySet();
    private final AtomicInteger connections = new AtomicInteger();
    private volatile Mode mode = Mode.PASS;

    public Relay(int target) throws IOException {
        this(new ServerSocket(0, 200, InetAddress.getLoopbackAddress()), target);
    }

    public Relay(ServerSocket server, int target) {
        this.server = server;
        this.target = target;
        start(() -> {
            while (true) {
                Socket client = server.accept();
                sockets.add(client);
                connections.incrementAndGet();
                start(() -> carry(client));
            }
        });
    }

    public int port() {
        return server.getLocalPort();
    }

    /** How many have been accepted so far. */
    public int connections() {
        return connections.get();
    }

    public void set(Mode next) throws IOException {
        synchronized (this) {
            mode = next;
            notifyAll();
        }
        for (Socket socket : List.copyOf(sockets)) {
            if (next == Mode.REFUSE) {
                socket.close();
            } else if (next == Mode.SWALLOW) {
                dead.add(socket);
            }
        }
    }

    @Override
    public void close() throws IOException {
        server.close();
        set(Mode.REFUSE);
    }

    private void carry(Socket client) throws IOException {
        try (client) {
            if (mode == Mode.SWALLOW) {
                client.getInputStream().transferTo(OutputStream.nullOutputStream());
            } else if (mode != Mode.REFUSE) {
                try (Socket far = new Socket(InetAddress.getLoopbackAddress(), target)) {
                    start(() -> {
                        try {
                            copy(far, client, client);
                        } finally {
                            if (!dead.contains(client)) {
                                client.close();
                            }
                        }
                    });
                    copy(client, far, client);
                }
            }
        } finally {
            sockets.remove(client);
        }
    }

    private void copy(Socket from, Socket to, Socket client) throws IOException {
        to.setTcpNoDelay(true);
        byte[] buffer = new byte[1 << 16];
        InputStream in = from.getInputStream();
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            awaitRelease();
            if (!dead.contains(client)) {
                to.getOutputStream().write(buffer, 0, count);
            }
        }
    }

    private synchronized void awaitRelease() throws IOException {
        try {
            while (mode == Mode.HOLD) {
                wait();
            }
        } catch (InterruptedException e) {
            throw new IOException(e);
        }
    }

    private interface Work {
        void run() throws IOException;
    }

    private static void start(Work work) {
        Thread thread = new Thread(
                () -> {
                    try {
                        work.run();
                    } catch (IOException closed) {
                        // Sockets closing under it are how every one of these ends.
                    }
                },
                "relay");
        thread.setDaemon(true);
        thread.start();
    }
}
