package dev.meterwire.agent;

import static dev.meterwire.testing.Eventually.eventually;
import static dev.meterwire.testing.Plant.ROOT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.Link;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.testing.Counter;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Pty;
import dev.meterwire.testing.Relay;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing grows: not with the backlog, and not with the number of times that a port or a broker was lost. */
class ResourcesTest {
    @RegisterExtension
    final Plant plant = new Plant();

    private static long count(String procFolder) throws IOException {
        try (Stream<Path> entries = Files.list(Path.of("/proc/self", procFolder))) {
            return entries.count();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void twoHundredCyclesOfALinkLeakNoThreadOrDescriptor(boolean remote) throws Exception {
        Context context = plant.own(new EventLoop()).vertx().getOrCreateContext();
        SerialFormat format = new SerialFormat(9600, SerialFormat.Parity.NONE, 2);
        Path port = plant.folder().resolve("port");
        ServerSocket server = plant.own(new ServerSocket(0, 8, InetAddress.getLoopbackAddress()));
        PortName name = remote
                ? new PortName.Tcp(new Endpoint("127.0.0.1", server.getLocalPort()))
                : new PortName.Serial(port.toString());
        Link link = name.link(context, format, Direction.RTS);
        long[] warm = new long[2];

        for (int cycle = 0; cycle < 210; cycle++) {
            if (cycle == 10) {
                warm[0] = count("fd");
                warm[1] = count("task");
            }
            Pty adapter = remote ? null : new Pty(port);
            Promise<String> lost = Promise.promise();
            on(
                    context,
                    () -> link.open(new Link.Listener() {
                        @Override
                        public void received(byte[] bytes, long at) {
                            lost.tryFail("nothing was sent");
                        }

                        @Override
                        public void lost(String cause) {
                            lost.tryComplete(cause);
                        }
                    }));
            (remote ? server.accept() : adapter).close();
            assertThat(lost.future().await()).containsAnyOf("unplugged", "closed the connection");
            on(context, link::close);
        }

        eventually().until(() -> count("fd") <= warm[0] + 2 && count("task") <= warm[1] + 4);
    }

    @Test
    void aHundredLostConnectionsToABrokerLeakNoDescriptor() throws IOException {
        int broker = plant.moquette();
        plant.join(broker);
        Relay relay = plant.own(new Relay(broker));
        plant.cable("oil", new Counter(1));
        plant.start(
                "brokers: [{url: 'mqtt://127.0.0.1:%d', max_backoff: 100ms}]\nlines: [{id: oil, port: '${DIR}/oil', devices: [%s]}]"
                        .formatted(relay.port(), Counter.DEVICE.formatted("oil", 1)));
        plant.awaitReadings("oil", 1);
        long warm = count("fd");

        while (relay.connections() < 100) {
            int seen = relay.connections();
            relay.set(Relay.Mode.REFUSE);
            relay.set(seen % 3 == 0 ? Relay.Mode.REFUSE : Relay.Mode.PASS);
            eventually().until(() -> relay.connections() > seen);
        }
        relay.set(Relay.Mode.PASS);

        plant.awaitReadings("oil", 1);
        assertThat(Counter.delivered(plant.peer().on(ROOT + "oil/telemetry"))).isSorted();
        eventually().until(() -> count("fd") <= warm + 4);
    }

    private static void on(Context context, Supplier<Future<Void>> work) {
        Promise<Void> done = Promise.promise();
        context.runOnContext(ignored -> work.get().onComplete(done));
        done.future().await();
    }
}
