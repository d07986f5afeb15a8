package dev.meterwire.line.link;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.agent.EventLoop;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.testing.Eventually;
import dev.meterwire.testing.Ports;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Links against loopback peers that do not play along. */
class NetworkLinksTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final int PATIENCE_MILLIS = (int) Eventually.PATIENCE.toMillis();

    private final EventLoop loop = new EventLoop();
    private final Context context = loop.vertx().getOrCreateContext();
    private final CompletableFuture<String> loss = new CompletableFuture<>();
    private final List<Socket> sockets = new ArrayList<>();

    @AfterEach
    void close() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
        loop.close();
    }

    @Test
    void aServerThatRefusesRfc2217IsNamedWithTheRemedy() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, LOOPBACK)) {
            Future<Void> opened = open("rfc2217://127.0.0.1:" + server.getLocalPort());
            own(server.accept()).getOutputStream().write(Telnet.negotiation(Telnet.DONT, 44));

            assertThatThrownBy(opened::await).hasMessageContainingAll("does not speak RFC 2217", "use tcp://");
        }
    }

    @Test
    void aServerThatKeepsAnotherSpeedLosesItsLink() throws Exception {
        try (ServerSocket server = new ServerSocket(0, 1, LOOPBACK)) {
            Future<Void> opened = open("rfc2217://127.0.0.1:" + server.getLocalPort());
            Socket socket = own(server.accept());
            socket.getOutputStream().write(Telnet.negotiation(Telnet.DO, 44));
            opened.await();
            socket.getOutputStream().write(Telnet.subnegotiation(new byte[] {44, 101, 0, 0, 0x09, 0x60}));

            assertThat(loss.get(PATIENCE_MILLIS, TimeUnit.MILLISECONDS)).endsWith("it stays at 2400 baud");
        }
    }

    @Test
    void theCallerThatHasWaitedLongestGivesWayToOneMore() throws IOException {
        int port = Ports.free();
        PortName.Listen name =
                (PortName.Listen) PortName.parse("listen://127.0.0.1:" + port).orElseThrow();
        Future<Void> opened = open(
                new PortName.Listen(name.address(), Greeting.parse("north").orElseThrow(), List.of()).waitingForCall());
        Eventually.eventually().until(() -> Ports.isListening(port));

        for (int caller = 0; caller <= CallListener.MOST_WAITING; caller++) {
            own(new Socket(LOOPBACK, port));
        }
        own(new Socket(LOOPBACK, port)).getOutputStream().write("north\n".getBytes(US_ASCII));

        opened.await();
        // Its ten seconds are not waited for.
        sockets.get(0).setSoTimeout(5000);
        assertThatThrownBy(sockets.get(0).getInputStream()::read).isInstanceOf(SocketException.class);
    }

    private Socket own(Socket socket) {
        sockets.add(socket);
        return socket;
    }

    private Future<Void> open(String port) {
        return open(PortName.parse(port).orElseThrow());
    }

    private Future<Void> open(PortName port) {
        Promise<Void> opened = Promise.promise();
        SerialFormat format = new SerialFormat(9600, SerialFormat.Parity.NONE, 1);
        context.runOnContext(ignored -> port.link(context, format, Direction.ADAPTER)
                .open(new Link.Listener() {
                    @Override
                    public void received(byte[] bytes, long at) {}

                    @Override
                    public void lost(String cause) {
                        loss.complete(cause);
                    }
                })
                .onComplete(opened));
        return opened.future();
    }
}
