package dev.meterwire.line;

import dev.meterwire.protocol.EarlierRequests;
import dev.meterwire.protocol.Match;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Words;
import io.vertx.core.Vertx;
import io.vertx.core.shareddata.Shareable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The requests that went unanswered on one port, and whose replies may yet come. A serial reply names its instrument and
 * function but not its request, so these rules keep it from being credited to another:
 *
 * <ul>
 *   <li>A reply that could answer an unanswered request is dropped, and counts as the reply to the oldest such request.
 *   <li>An instrument answers in order, so a reply also settles every earlier request to that instrument.
 *   <li>A read whose reply would be dropped is not sent. A read with a reply of another shape goes first, to resynchronise.
 * </ul>
 *
 * <p>Writes are never held back: a gate close must go out at once, and only the read-back decides a write's result.
 */
final class LateReplies implements EarlierRequests, Shareable {
    private static final Logger LOG = LoggerFactory.getLogger(LateReplies.class);

    /** After silence the reply is given twice the timeout to come, within these bounds, before a request is spent on it. */
    private static final long SHORTEST_HOLD = Duration.ofMillis(500).toNanos();

    private static final long LONGEST_HOLD = Duration.ofSeconds(2).toNanos();

    /** A request is given up after this, or later on a link that is known or configured to be slow. */
    private static final long SHORTEST_MEMORY = Duration.ofSeconds(15).toNanos();

    private static final long LONGEST_MEMORY = Duration.ofSeconds(90).toNanos();

    /** A mobile link can stall for many times its usual delay, and then deliver all that it held. */
    private static final int TIMEOUTS_REMEMBERED = 10;

    /**
     * Each unanswered request explains one ambiguous reply. After this many more, resynchronising does not work with that
     * instrument, and the requests are waited out.
     */
    private static final int MOST_AMBIGUOUS_REPLIES = 8;

    private static final class Unanswered {
        final Request request;
        final String device;
        final Duration timeout;
        final long sentAt;
        final long holdUntil;
        /** Its acknowledgement looks like the adapter's echo, and no echo has come yet. */
        boolean echoDue;
        /** A later request has been answered. Its hold still runs out, in case a converter has changed their order. */
        boolean overtaken;
        /** When the port was first opened again after it was sent; null until then. */
        @Nullable
        Long reopenedAt;

        Unanswered(Exchange exchange, long holdUntil) {
            this.request = exchange.request;
            this.device = exchange.job.device().id();
            this.timeout = exchange.timeout();
            this.sentAt = exchange.sentAt;
            this.holdUntil = holdUntil;
            this.echoDue = exchange.awaitsEcho();
        }

        boolean isAnsweredBy(byte[] frame) {
            return request.match(frame, 0, frame.length) instanceof Match.Reply;
        }

        boolean isForInstrumentOf(Request other) {
            return request.instrumentKey() == other.instrumentKey();
        }
    }

    /** The oldest first. */
    private final List<Unanswered> unanswered = new ArrayList<>();

    /** For each instrument, how many exchanges have drawn an ambiguous reply since its last certain one. */
    private final Map<Integer, Integer> ambiguousReplies = new HashMap<>();

    private final LongSupplier nanos;
    private final FaultLog faults;
    private long greatestLateness;
    private long lastLateReplyAt = Long.MIN_VALUE;
    private boolean seenLateReply;
    private boolean portLost;

    LateReplies(String line, LongSupplier nanos) {
        this.nanos = nanos;
        this.faults = new FaultLog(LOG, "line " + line, nanos);
    }

    /** Those of the line's port. They outlive the line, since a reply can outlast a reload. */
    static LateReplies of(Vertx vertx, LineConfig line) {
        return vertx.sharedData()
                .<String, LateReplies>getLocalMap(LateReplies.class.getName())
                .computeIfAbsent(line.port().wireName(), port -> new LateReplies(line.id(), System::nanoTime));
    }

    /** Whether a reply has ever come on this port after the wait for it was over. */
    boolean hasSeenLateReply() {
        return seenLateReply;
    }

    /** Whether any reply may still come. */
    boolean areExpected() {
        forgetOld();
        return !unanswered.isEmpty();
    }

    /** Whether a reply may still come from another instrument than the request's. */
    boolean areExpectedFromOthers(Request request) {
        return areExpected() && unanswered.stream().anyMatch(earlier -> !earlier.isForInstrumentOf(request));
    }

    /** Remembers an exchange that has ended without its reply. Noise, even in the shape of the reply, proves nothing. */
    void expect(Exchange exchange, long now) {
        long hold = Math.max(
                SHORTEST_HOLD, Math.min(LONGEST_HOLD, 2 * exchange.timeout().toNanos()));
        boolean silent = !exchange.parser.heardAnything() && !exchange.parser.sawAmbiguousReply();
        unanswered.add(new Unanswered(exchange, silent ? now + hold : now));
    }

    /** A modem or a device server may keep a reply for the next connection, so the time without one does not count. */
    void portChanged(boolean open) {
        if (open && portLost) {
            unanswered.stream()
                    .filter(earlier -> earlier.reopenedAt == null)
                    .forEach(earlier -> earlier.reopenedAt = nanos.getAsLong());
        }
        portLost = !open;
    }

    /** The request has got a reply that can be no other's. */
    void answered(Request request) {
        if (!unanswered.isEmpty()) {
            unanswered.forEach(earlier -> earlier.overtaken |= earlier.isForInstrumentOf(request));
            ambiguousReplies.remove(request.instrumentKey());
        }
    }

    /** The moment before which nothing may be sent for the request; {@code Long.MIN_VALUE} if there is none. */
    long heldUntil(Request request) {
        return needsResync(request)
                ? unansweredBy(request)
                        .mapToLong(earlier -> earlier.holdUntil)
                        .max()
                        .orElse(Long.MIN_VALUE)
                : Long.MIN_VALUE;
    }

    /** Whether resynchronising does not work, so that the request cannot be sent until the earlier ones are given up. */
    boolean blocks(Request request) {
        return needsResync(request)
                && (request.resyncRequests().isEmpty()
                        || ambiguousRepliesOf(request)
                                >= MOST_AMBIGUOUS_REPLIES
                                        + unansweredBy(request).count());
    }

    /** What must be sent before the request can be, once it is no longer held. Empty if it can go itself. */
    Optional<Request> resyncFor(Request request) {
        if (!needsResync(request)) {
            return Optional.empty();
        }
        List<Request> reads = new ArrayList<>(request.resyncRequests());
        // Exception replies to one function all look alike, so a read that keeps drawing them gives way to the next.
        Collections.rotate(reads, -ambiguousRepliesOf(request) / 2);
        return reads.stream()
                .filter(read -> !couldBeMistaken(read))
                .findFirst()
                .or(() -> reads.stream().findFirst());
    }

    @Override
    public Match match(byte[] buffer, int offset, int end) {
        int missing = Integer.MAX_VALUE;
        for (Unanswered earlier : unanswered) {
            Match match = earlier.request.match(buffer, offset, end);
            if (match instanceof Match.Reply) {
                return match;
            }
            if (match instanceof Match.Partial partial) {
                missing = Math.min(missing, partial.missing());
            }
        }
        return missing == Integer.MAX_VALUE ? Match.Not.THIS : new Match.Partial(missing);
    }

    @Override
    public void take(byte[] frame, boolean fitsPresent) {
        List<Unanswered> candidates = unanswered.stream()
                .filter(earlier -> earlier.isAnsweredBy(frame))
                .toList();
        Unanswered oldest = candidates.get(0);
        if (oldest.echoDue && Arrays.equals(frame, oldest.request.frame())) {
            oldest.echoDue = false;
            return;
        }
        unanswered
                .subList(0, unanswered.indexOf(oldest) + 1)
                .removeIf(earlier -> earlier.isForInstrumentOf(oldest.request));
        lastLateReplyAt = nanos.getAsLong();
        if (fitsPresent) {
            ambiguousReplies.merge(oldest.request.instrumentKey(), 1, Integer::sum);
            return;
        }
        if (candidates.size() == 1) {
            ambiguousReplies.remove(oldest.request.instrumentKey());
        }
        // Whichever of them it answers, it is at least as late as it would be for the newest.
        noteLateness(candidates.get(candidates.size() - 1));
    }

    /** Whether it is a read that could get the reply to an unanswered request. */
    boolean needsResync(Request request) {
        return areExpected() && !request.writes() && couldBeMistaken(request);
    }

    private boolean couldBeMistaken(Request request) {
        return unanswered.stream().anyMatch(earlier -> earlier.request.sharesReplyWith(request));
    }

    private Stream<Unanswered> unansweredBy(Request toInstrument) {
        return unanswered.stream().filter(earlier -> earlier.isForInstrumentOf(toInstrument));
    }

    private int ambiguousRepliesOf(Request request) {
        return ambiguousReplies.getOrDefault(request.instrumentKey(), 0);
    }

    /** While late replies keep coming, more may be queued behind them, so the time counts from the last. */
    private long givenUpAt(Unanswered earlier) {
        if (earlier.overtaken) {
            return earlier.holdUntil;
        }
        long memory = Math.max(
                SHORTEST_MEMORY, Math.max(2 * greatestLateness, TIMEOUTS_REMEMBERED * earlier.timeout.toNanos()));
        long since = earlier.reopenedAt == null ? earlier.sentAt : earlier.reopenedAt;
        return Math.min(Math.max(since, lastLateReplyAt) + memory, since + LONGEST_MEMORY);
    }

    private void forgetOld() {
        if (!unanswered.isEmpty() && !portLost) {
            long now = nanos.getAsLong();
            if (unanswered.removeIf(earlier -> givenUpAt(earlier) <= now)) {
                ambiguousReplies
                        .keySet()
                        .removeIf(key ->
                                unanswered.stream().noneMatch(earlier -> earlier.request.instrumentKey() == key));
            }
        }
    }

    private void noteLateness(Unanswered late) {
        long took = lastLateReplyAt - late.sentAt;
        seenLateReply = true;
        greatestLateness = late.reopenedAt == null ? Math.max(greatestLateness, took) : greatestLateness;
        faults.fault(
                late.device,
                "%s answered after %d ms, too late for its timeout of %s"
                        .formatted(late.device, took / 1_000_000, Words.duration(late.timeout)));
    }
}
