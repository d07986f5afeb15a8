package dev.meterwire.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.meterwire.agent.EventLoop;
import dev.meterwire.device.Simulator;
import dev.meterwire.protocol.RequestParser;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetSocket;
import java.util.concurrent.atomic.AtomicInteger;

/** Modems that call a loopback port, any number of them on one thread. */
public final class Modems implements AutoCloseable {
    /** One call. After its greeting it passes bytes to its instrument. */
    public static final class Call {
        private final NetSocket socket;
        private final AtomicInteger received = new AtomicInteger();
        private volatile boolean frozen;
        private volatile boolean ended;

        private Call(NetSocket socket, Simulator instrument) {
            this.socket = socket;
            RequestParser parser = new RequestParser();
            socket.exceptionHandler(reset -> {})
                    .closeHandler(closed -> ended = true)
                    .handler(bytes -> {
                        received.addAndGet(bytes.length());
                        if (!frozen) {
                            parser.feed(bytes.getBytes())
                                    .forEach(request ->
                                            instrument.answer(request).ifPresent(this::say));
                        }
                    });
        }

        public void say(byte[] bytes) {
            socket.write(Buffer.buffer(bytes));
        }

        /** Leaves the connection open and dead, as a lost radio link does. */
        public void freeze() {
            frozen = true;
        }

        public int bytesReceived() {
            return received.get();
        }

        public boolean hasEnded() {
            return ended;
        }
    }

    private final EventLoop loop = new EventLoop();
    private final NetClient client = loop.vertx()
            .createNetClient(new NetClientOptions().setReconnectAttempts(600).setReconnectInterval(50));
    private final int port;

    public Modems(int port) {
        this.port = port;
    }

    /** Dials until the port is listened on. */
    public Call call(String greeting, Simulator instrument) {
        Call call = client.connect(port, "127.0.0.1")
                .map(socket -> new Call(socket, instrument))
                .await();
        call.say(greeting.getBytes(ISO_8859_1));
        return call;
    }

    @Override
    public void close() {
        loop.close();
    }
}
