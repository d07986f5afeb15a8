package dev.meterwire.line;

import dev.meterwire.protocol.ReplyParser;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Words;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The requests that timed out, and whose replies may yet come. A reply names its device and function but not its
 * request, so no request that could mistake it is sent until it has come, or is long overdue.
 */
final class LateReplies {
    private static final Logger LOG = LoggerFactory.getLogger(LateReplies.class);

    private static final long SHORTEST_HOLD = Duration.ofMillis(500).toNanos();

    /** For this long a late reply is still recognised, and teaches us how late its device can be. */
    private static final long WATCH = Duration.ofSeconds(5).toNanos();

    private record Overdue(Device device, int replyKey, ReplyParser parser, long sentAt, long holdUntil) {}

    private final List<Overdue> overdue = new ArrayList<>();
    private final Map<Device, Long> lateness = new HashMap<>();
    private final FaultLog faults;

    LateReplies(String line, Clock clock) {
        this.faults = new FaultLog(LOG, "line " + line, clock::nanos);
    }

    void expect(Exchange exchange, long now) {
        Device device = exchange.job.device();
        long hold = Math.max(SHORTEST_HOLD, 2 * exchange.timeout().toNanos());
        long until = Math.max(now + hold, exchange.sentAt + lateness.getOrDefault(device, 0L) * 3 / 2);
        ReplyParser parser = new ReplyParser(exchange.request, false);
        overdue.add(new Overdue(device, exchange.request.replyKey(), parser, exchange.sentAt, until));
    }

    /** Notes that a request goes out, and says whether another's reply may come in its way. */
    boolean sending(Request request, long now) {
        if (!overdue.isEmpty()) {
            overdue.removeIf(late ->
                    late.replyKey() == request.replyKey() || now > Math.max(late.holdUntil(), late.sentAt() + WATCH));
        }
        return !overdue.isEmpty();
    }

    void hear(byte[] bytes, long at) {
        if (!overdue.isEmpty()) {
            overdue.removeIf(late -> late.parser().feed(bytes).isPresent() && learn(late, at));
        }
    }

    boolean holdsBack(Request request, long now) {
        for (Overdue late : overdue) {
            if (late.replyKey() == request.replyKey() && late.holdUntil() > now) {
                return true;
            }
        }
        return false;
    }

    /** When the next hold ends. */
    long nextRelease(long now) {
        long next = Long.MAX_VALUE;
        for (Overdue late : overdue) {
            next = late.holdUntil() > now ? Math.min(next, late.holdUntil()) : next;
        }
        return next;
    }

    private boolean learn(Overdue late, long at) {
        long took = Math.min(at - late.sentAt(), WATCH);
        lateness.put(late.device(), took);
        faults.fault(
                late.device().id(),
                "%s answered after %d ms, too late for its timeout of %s"
                        .formatted(
                                late.device().id(),
                                took / 1_000_000,
                                Words.duration(late.device().config().timeout())));
        return true;
    }
}
