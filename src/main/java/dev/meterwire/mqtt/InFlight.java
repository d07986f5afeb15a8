package dev.meterwire.mqtt;

import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The packets that one connection has written and the broker has yet to answer. It notices a PUBACK that never comes. */
final class InFlight {
    /** The connection, as far as writing needs it. */
    interface Transport {
        /** @param id 0 for QoS 0 */
        Future<Void> write(int id, Packet packet);

        void writePing();

        void abort(String cause);
    }

    /** Told what became of each packet. */
    interface Listener {
        void taken(Packet packet);

        void refused(Packet packet, int reasonCode);

        void lost(Packet packet);
    }

    private record Ping(long write, long writtenAt, Promise<Void> answered) {}

    private static final long FIRST_PATIENCE = Duration.ofSeconds(3).toNanos();
    private static final long LONGEST_PATIENCE = Duration.ofMinutes(1).toNanos();
    private static final Duration CHECK = Duration.ofSeconds(1);
    private static final int LOSSES_TO_RECONNECT = 3;
    private static final int MOST_ABANDONED = 10_000;

    private final Transport transport;
    private final Listener listener;
    private final BrokerLimits limits;
    private final StallDetector stalls;
    private final Clock clock;
    private final Alarm check;
    /** By packet id, oldest first. */
    private final Map<Integer, Packet> unacknowledged = new LinkedHashMap<>();
    /** Packet ids whose PUBACK was given up. They stay taken, and a late PUBACK still counts. */
    private final Map<Integer, Promise<Void>> abandoned = new HashMap<>();
    /** Written at QoS 0. The broker reads in order, so the answer to a later ping vouches for them. */
    private final Deque<Packet> unvouched = new ArrayDeque<>();

    private final Deque<Ping> pings = new ArrayDeque<>();
    private long patience = FIRST_PATIENCE;
    private long writes;
    private long newestAnswered;
    private long newestPing;
    private int packetId;
    private int lossesSinceAcknowledgement;
    private boolean checking;
    private boolean vouchDue;

    InFlight(Transport transport, Listener listener, BrokerLimits limits, StallDetector stalls, Clock clock) {
        this.transport = transport;
        this.listener = listener;
        this.limits = limits;
        this.stalls = stalls;
        this.clock = clock;
        this.check = new Alarm(clock, this::check);
    }

    boolean isFull() {
        return unacknowledged.size() + abandoned.size() >= limits.maxInFlight();
    }

    void write(Packet packet) {
        packet.write = ++writes;
        packet.writtenAt = clock.nanos();
        if (!packet.message.acknowledged()) {
            unvouched.add(packet);
            transport.write(0, packet).onSuccess(packet.taken::tryComplete);
        } else if (!limits.acknowledges()) {
            unvouched.add(packet);
            vouchDue = true;
            transport.write(0, packet);
        } else {
            do {
                packetId = packetId % 0xFFFF + 1;
            } while (unacknowledged.containsKey(packetId) || abandoned.containsKey(packetId));
            unacknowledged.put(packetId, packet);
            stalls.asked(packet.writtenAt);
            transport.write(packetId, packet);
            if (!checking) {
                checking = true;
                check.after(CHECK);
            }
        }
    }

    /** A run of writes has ended. For a broker without QoS 1, one ping stands in for their PUBACKs. */
    void written() {
        if (vouchDue) {
            ping();
        }
    }

    Future<Void> ping() {
        vouchDue = false;
        newestPing = ++writes;
        Ping ping = new Ping(newestPing, clock.nanos(), Promise.promise());
        pings.add(ping);
        stalls.asked(ping.writtenAt());
        transport.writePing();
        return ping.answered().future();
    }

    void pingAnswered() {
        Ping ping = pings.poll();
        if (ping != null) {
            answered(ping.write(), ping.writtenAt());
            while (!unvouched.isEmpty() && unvouched.getFirst().write < ping.write()) {
                listener.taken(unvouched.remove());
            }
            ping.answered().tryComplete();
        }
    }

    /** @param reasonCode 0 in MQTT 3.1.1 */
    void acknowledged(int id, int reasonCode) {
        lossesSinceAcknowledgement = 0;
        Packet packet = unacknowledged.remove(id);
        if (packet == null) {
            acknowledgedLate(id, reasonCode);
            return;
        }
        answered(packet.write, packet.writtenAt);
        if (ReasonCodes.isFailure(reasonCode)) {
            listener.refused(packet, reasonCode);
        } else {
            listener.taken(packet);
        }
    }

    /** The connection has ended. Returns what was never answered. */
    List<Packet> end(String cause) {
        check.cancel();
        List<Packet> unanswered = new ArrayList<>(unacknowledged.values());
        unanswered.addAll(unvouched);
        List<Ping> waiting = List.copyOf(pings);
        unacknowledged.clear();
        unvouched.clear();
        pings.clear();
        waiting.forEach(ping -> ping.answered().tryFail(cause));
        return unanswered;
    }

    private void acknowledgedLate(int id, int reasonCode) {
        Promise<Void> taken = abandoned.remove(id);
        if (taken != null && !ReasonCodes.isFailure(reasonCode)) {
            // This broker is only slow.
            patience = Math.min(LONGEST_PATIENCE, 2 * patience);
            taken.tryComplete();
        }
    }

    private void answered(long write, long writtenAt) {
        newestAnswered = Math.max(newestAnswered, write);
        stalls.answered(writtenAt);
    }

    /** A packet is lost only if the broker has answered a later one. Otherwise the link is slow, or dead. */
    private void check() {
        long now = clock.nanos();
        List<Packet> lost = new ArrayList<>();
        for (Map.Entry<Integer, Packet> entry : new LinkedHashMap<>(unacknowledged).entrySet()) {
            Packet packet = entry.getValue();
            long overdue =
                    now - packet.writtenAt - Math.min(LONGEST_PATIENCE, patience << Math.min(packet.timesLost, 5));
            if (overdue >= 0 && packet.write < newestAnswered) {
                unacknowledged.remove(entry.getKey());
                abandoned.put(entry.getKey(), packet.taken);
                packet.timesLost++;
                lost.add(packet);
            } else if (overdue >= -CHECK.toNanos() && packet.write > Math.max(newestPing, newestAnswered)) {
                ping();
            }
        }
        checking = !unacknowledged.isEmpty();
        if (checking) {
            check.after(CHECK);
        }
        if (lost.stream().anyMatch(packet -> packet.timesLost > lossesSinceAcknowledgement)) {
            lossesSinceAcknowledgement++;
        }
        lost.forEach(listener::lost);
        if (lossesSinceAcknowledgement >= LOSSES_TO_RECONNECT
                || 2 * abandoned.size() > Math.min(2 * MOST_ABANDONED, limits.maxInFlight())) {
            transport.abort("it does not acknowledge what we publish");
        }
    }
}
