package dev.meterwire.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.testing.VirtualTime;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;
import org.slf4j.LoggerFactory;

/** Publish queues in virtual time, one connection after another, with a broker whose manners the test decides. */
final class SimulatedLink implements InFlight.Transport {
    static final int HANG_UP = -1;
    static final int SILENCE = -2;

    final VirtualTime time = new VirtualTime();
    final Clock clock = time.clock();
    /** The payload of each message that the broker took, up to its first space. */
    final List<String> taken = new ArrayList<>();

    final List<Long> takenAt = new ArrayList<>();
    final List<String> endings = new ArrayList<>();
    final BrokerLimits limits;
    /** A PUBACK's reason code, or one of the constants. */
    ToIntFunction<Packet> manners = packet -> 0;
    /** Each connection is cut after this long; null for never. */
    Duration lifetime;

    int bytesPerMilli = 1000;
    int mostUnanswered;
    PublishQueue queue;
    Runnable onConnection = () -> {};
    private int connection;
    private int unanswered;
    private long busyUntil;

    SimulatedLink(BrokerOptions options) {
        limits = new BrokerLimits(options, clock);
    }

    void connect() {
        StallDetector stalls = new StallDetector(clock, () -> queue.ping(), () -> false);
        queue = new PublishQueue(
                this,
                limits,
                stalls,
                clock,
                new FaultLog(LoggerFactory.getLogger(getClass()), "broker", clock::nanos),
                () -> {});
        busyUntil = 0;
        limits.hangUps().connected();
        if (lifetime != null) {
            whileConnected(clock.nanos() + lifetime.toNanos(), () -> end("cut", true));
        }
        onConnection.run();
    }

    Future<Void> publish(String topic, String name, int bytes) {
        return queue.add(new Packet(Message.of(topic, (name + " ".repeat(bytes)).getBytes(UTF_8)), true));
    }

    Future<Void> offer(String topic, String name, int bytes) {
        return queue.add(new Packet(Message.retained(topic, (name + " ".repeat(bytes)).getBytes(UTF_8)), false));
    }

    @Override
    public Future<Void> write(int id, Packet packet) {
        mostUnanswered = Math.max(mostUnanswered, ++unanswered);
        arrive(packet.size, () -> {
            unanswered--;
            int answer = manners.applyAsInt(packet);
            if (answer == 0) {
                taken.add(new String(packet.message.payload(), UTF_8).strip());
                takenAt.add(time.millis());
            }
            if (answer == HANG_UP) {
                end("closed", true);
            } else if (answer != SILENCE && id != 0) {
                queue.acknowledged(id, answer);
            }
        });
        return Future.succeededFuture();
    }

    @Override
    public void writePing() {
        arrive(2, () -> queue.pingAnswered());
    }

    @Override
    public void abort(String cause) {
        end(cause, false);
    }

    private void arrive(int bytes, Runnable atTheBroker) {
        busyUntil = Math.max(busyUntil, clock.nanos() + 5_000_000) + bytes * 1_000_000L / bytesPerMilli;
        whileConnected(busyUntil, atTheBroker);
    }

    private void whileConnected(long moment, Runnable task) {
        int mine = connection;
        clock.at(moment, () -> {
            if (mine == connection) {
                task.run();
            }
        });
    }

    private void end(String cause, boolean hungUp) {
        connection++;
        endings.add(queue.end(cause, hungUp).orElse(cause));
        clock.after(Duration.ofMillis(200), this::connect);
    }
}
