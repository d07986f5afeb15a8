package dev.meterwire.mqtt;

import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.FaultLog;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;

/**
 * Sends one connection's messages as fast as the broker's limits allow, and sees to it that none jams the others. The
 * forwarders' and the formats' windows bound its length.
 */
final class PublishQueue implements InFlight.Listener {
    /** While both kinds wait, one message in this many is an offered one. */
    private static final int OFFERED_ONE_IN = 4;

    /** How long a suspect that has drawn neither a PUBACK nor a hang-up keeps the link to itself. */
    private static final Duration SUSPECT_PATIENCE = Duration.ofSeconds(2);

    private static final Duration WITH_THE_REFUSAL = Duration.ofMillis(100);

    /** A ping that is sent once the published message at this place has been. */
    private record RoundTrip(long after, Promise<Void> answered) {}

    private final BrokerLimits limits;
    private final HangUpDiagnosis hangUps;
    private final Clock clock;
    private final FaultLog faults;
    private final Runnable faultChanged;
    private final InFlight inFlight;
    private final RefusedPackets refused;
    private final Alarm later;
    private final Deque<Packet> published = new ArrayDeque<>();
    private final Deque<Packet> offered = new ArrayDeque<>();
    private final Deque<RoundTrip> roundTrips = new ArrayDeque<>();
    /** Nothing else is sent while there is one. */
    private @Nullable Packet suspect;

    /** The last that a PUBACK refused. */
    private @Nullable Packet denied;

    private long deniedAt;
    private boolean suspectSent;
    private @Nullable String ending;
    private boolean paced;
    private boolean sending;
    private long places;
    private int turn;

    /** @param faultChanged is told when {@link #fault} may have changed */
    PublishQueue(
            InFlight.Transport transport,
            BrokerLimits limits,
            StallDetector stalls,
            Clock clock,
            FaultLog faults,
            Runnable faultChanged) {
        this.limits = limits;
        this.hangUps = limits.hangUps();
        this.clock = clock;
        this.faults = faults;
        this.faultChanged = faultChanged;
        this.inFlight = new InFlight(transport, this, limits, stalls, clock);
        this.refused = new RefusedPackets(clock, this::resend);
        this.later = new Alarm(clock, this::send);
        this.paced = limits.hasRate();
    }

    /** For a format that keeps to the rate limit itself. */
    void leavePaceToFormat() {
        paced = false;
    }

    boolean isPaced() {
        return paced;
    }

    Future<Void> add(Packet packet) {
        if (ending != null) {
            return Future.failedFuture(ending);
        }
        packet.place = ++places;
        (packet.insistent ? published : offered).add(packet);
        send();
        return packet.taken.future();
    }

    Future<Void> roundTrip() {
        if (ending != null) {
            return Future.failedFuture(ending);
        }
        RoundTrip trip = new RoundTrip(places, Promise.promise());
        roundTrips.add(trip);
        send();
        return trip.answered().future();
    }

    /** A ping that waits for nothing. */
    Future<Void> ping() {
        return ending != null ? Future.failedFuture(ending) : inFlight.ping();
    }

    void pingAnswered() {
        inFlight.pingAnswered();
    }

    void acknowledged(int id, int reasonCode) {
        inFlight.acknowledged(id, reasonCode);
        send();
    }

    /** Why stored records are not being delivered, if the broker refuses them. */
    Optional<String> fault() {
        return refused.reason();
    }

    /** Whether the message that is being tried alone asks to be retained. */
    boolean isTryingRetained() {
        return suspect != null && suspectSent && suspect.message.retained() && limits.retains();
    }

    /** Tells the diagnosis how the connection ended, and fails all that is left. Returns what a message had to do with it. */
    Optional<String> end(String cause, boolean hungUp) {
        ending = cause;
        later.cancel();
        Packet alone = suspectSent ? suspect : null;
        List<Packet> left = inFlight.end(cause);
        Optional<String> finding = Optional.empty();
        if (hungUp && denied != null && clock.nanos() - deniedAt < WITH_THE_REFUSAL.toNanos()) {
            hangUps.toldForbidden(denied);
            finding = Optional.of("the broker refused " + denied.describe()
                    + " and hung up; that topic is now left alone for a while");
        } else if (hungUp && alone != null && left.contains(alone)) {
            finding = hangUps.struck(alone);
        } else {
            hangUps.ended(hungUp ? left : List.of());
        }
        Stream.of(refused.end(), published, offered).forEach(left::addAll);
        Optional.ofNullable(suspect).ifPresent(left::add);
        left.forEach(packet -> packet.taken.tryFail(cause));
        List.copyOf(roundTrips).forEach(trip -> trip.answered().tryFail(cause));
        return finding;
    }

    @Override
    public void taken(Packet packet) {
        hangUps.taken(packet);
        packet.taken.tryComplete();
    }

    @Override
    public void refused(Packet packet, int reasonCode) {
        if (reasonCode == ReasonCodes.TOO_LARGE) {
            hangUps.toldTooLarge(packet);
            tooLarge(packet);
        } else {
            denied = packet;
            deniedAt = clock.nanos();
            deny(packet, ReasonCodes.name(reasonCode));
        }
    }

    @Override
    public void lost(Packet packet) {
        faults.fault(
                "unacknowledged",
                "it did not acknowledge " + packet.describe()
                        + ", which is sent again; if it limits the rate, set rate_limit");
        if (packet.insistent) {
            published.addFirst(packet);
            // Those that were lost together go again in their first order.
            List<Packet> ordered = published.stream()
                    .sorted(Comparator.comparingLong(each -> each.place))
                    .toList();
            published.clear();
            published.addAll(ordered);
            later.after(Duration.ZERO);
        } else {
            packet.taken.tryFail(new MessageRefusedException("it was not acknowledged", false));
        }
    }

    private void resend(List<Packet> packets) {
        for (int index = packets.size() - 1; index >= 0; index--) {
            published.addFirst(packets.get(index));
        }
        faultChanged.run();
        send();
    }

    private void send() {
        if (sending) {
            return;
        }
        sending = true;
        try {
            boolean more = true;
            while (more && ending == null && suspect == null) {
                more = sendNext();
            }
        } finally {
            sending = false;
        }
        if (ending == null) {
            inFlight.written();
        }
    }

    /** False if nothing more can be sent now. */
    private boolean sendNext() {
        if (!roundTrips.isEmpty()
                && (published.isEmpty()
                        || published.getFirst().place > roundTrips.getFirst().after())) {
            inFlight.ping().onComplete(roundTrips.remove().answered());
            return true;
        }
        Deque<Packet> queue = published.isEmpty() || (turn == 0 && !offered.isEmpty()) ? offered : published;
        Packet next = queue.poll();
        if (next == null || !mayBeSent(next)) {
            return next != null;
        }
        Duration wait = paced && !inFlight.isFull() ? limits.takeTurn() : Duration.ZERO;
        if (inFlight.isFull() || !wait.isZero()) {
            queue.addFirst(next);
            if (!wait.isZero()) {
                later.after(wait);
            }
            return false;
        }
        turn = (turn + 1) % OFFERED_ONE_IN;
        if (hangUps.isSuspect(next)) {
            sendAlone(next);
        } else {
            inFlight.write(next);
        }
        return true;
    }

    /** If not, the packet has been dealt with. */
    private boolean mayBeSent(Packet packet) {
        if (packet.taken.future().isComplete() || (packet.insistent && refused.holdsBack(packet))) {
            return false;
        }
        if (!limits.fits(packet.topic(), packet.size)) {
            tooLarge(packet);
            return false;
        }
        if (hangUps.isForbidden(packet.topic())) {
            deny(packet, "it hangs up on this topic");
            return false;
        }
        return true;
    }

    /** A ping before it shows that the link works, and that nothing earlier is to blame. */
    private void sendAlone(Packet packet) {
        suspect = packet;
        clock.after(
                hangUps.waitBefore(packet),
                () -> ping().compose(alive -> {
                            suspectSent = true;
                            inFlight.write(packet);
                            return ping();
                        })
                        .onSuccess(survived -> {
                            Disposable patience = clock.after(SUSPECT_PATIENCE, () -> clear(packet));
                            packet.taken.future().onComplete(answered -> {
                                patience.dispose();
                                clear(packet);
                            });
                        }));
    }

    private void clear(Packet packet) {
        if (packet.equals(suspect)) {
            suspect = null;
            suspectSent = false;
            send();
        }
    }

    private void tooLarge(Packet packet) {
        faults.fault("too large", packet.describe() + " is larger than it takes, and is set aside");
        packet.taken.tryFail(new MessageRefusedException(packet.describe() + " is too large", true));
    }

    private void deny(Packet packet, String reason) {
        String fault = "it refuses " + packet.describe() + " (" + reason + ")";
        if (packet.insistent && packet.message.acknowledged()) {
            faults.fault("kept: " + reason, fault + "; that is kept, and tried again");
            refused.add(packet, "it refuses what we publish on " + packet.describeTopic() + " (" + reason + ")");
            faultChanged.run();
        } else {
            faults.fault(reason, fault);
            packet.taken.tryFail(new MessageRefusedException(fault, false));
        }
    }
}
