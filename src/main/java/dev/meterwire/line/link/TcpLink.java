package dev.meterwire.line.link;

import static java.util.Objects.requireNonNull;

import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Hosts;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetSocket;
import org.jspecify.annotations.Nullable;

/** A TCP connection that the agent opens, to a serial device server or a Modbus TCP server. */
final class TcpLink implements Link {
    private static final int CONNECT_TIMEOUT_MILLIS = 4000;

    private final Context context;
    private final Endpoint server;
    private final Clock clock;
    private @Nullable NetClient client;
    private @Nullable NetSocket socket;
    private int failures;

    TcpLink(Context context, Endpoint server) {
        this.context = context;
        this.server = server;
        this.clock = Clock.on(context);
    }

    @Override
    public Future<Void> open(Listener listener) {
        NetClient opening = context.owner()
                .createNetClient(new NetClientOptions()
                        .setConnectTimeout(CONNECT_TIMEOUT_MILLIS)
                        // A write that was stuck in a dead connection must not arrive after we have given up on it.
                        .setSoLinger(0)
                        .setTcpKeepAlive(true));
        client = opening;
        return Hosts.resolve(context, server.host(), failures)
                .compose(address -> opening.connect(server.port(), address))
                .<Void>map(connected -> {
                    listen(connected, listener);
                    return null;
                })
                .recover(failure -> {
                    failures++;
                    return close().transform(closed -> Future.failedFuture(Hosts.explain(failure, server)));
                });
    }

    @Override
    public void send(byte[] frame, SerialFormat format, long notBefore) {
        Sockets.send(requireNonNull(socket), frame, clock, notBefore);
    }

    @Override
    public Future<Void> close() {
        NetClient closing = client;
        if (socket != null) {
            socket.handler(null).closeHandler(null);
        }
        socket = null;
        client = null;
        return closing == null ? Future.succeededFuture() : closing.close().otherwiseEmpty();
    }

    @Override
    public boolean isRemote() {
        return true;
    }

    private void listen(NetSocket connected, Listener listener) {
        socket = connected;
        connected
                .setWriteQueueMaxSize(Sockets.WRITE_QUEUE_BYTES)
                .handler(buffer -> listener.received(buffer.getBytes(), clock.nanos()))
                .exceptionHandler(failure -> connected.close())
                .closeHandler(closed -> listener.lost(server + " closed the connection"));
    }
}
