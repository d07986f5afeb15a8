package dev.meterwire.line;

import dev.meterwire.device.ExchangeException;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Exchanged.Ending;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Match;
import dev.meterwire.protocol.ModbusTcpRequest;
import dev.meterwire.protocol.ReplyParser;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Words;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One request in flight: what has come back so far, and how long to wait for the rest. */
final class Exchange {
    /** USB adapters deliver a reply in pieces 16 ms apart, and networks in worse ones. */
    private static final Duration LOCAL_GAP = Duration.ofMillis(90);

    private static final Duration REMOTE_GAP = Duration.ofMillis(300);

    /** Bounds the wait on a line whose noise keeps looking like the start of a reply. */
    private static final Duration LONGEST_TRICKLE = Duration.ofSeconds(3);

    private static final int LONGEST_FRAME = 520;

    final DeviceJob job;
    /** As it goes on the wire. */
    final Request request;

    /** Whether it goes ahead of the job's own request, to settle those that are still unanswered. */
    final boolean resync;

    final ReplyParser parser;
    final long startsAt;
    final long sentAt;
    /** Whether another instrument's late reply could come while this one waited for its own. */
    final boolean crowded;

    private final boolean mayEcho;
    private final long firstByteBy;
    private final long lastByteBy;
    private final long gap;
    private long heardAt;

    /** @param mayEcho false if the adapter is known not to echo */
    Exchange(
            DeviceJob job,
            Request request,
            boolean resync,
            long startsAt,
            boolean mayEcho,
            boolean remote,
            LateReplies late) {
        SerialFormat format = job.tuning();
        this.job = job;
        this.request = request;
        this.resync = resync;
        this.mayEcho = mayEcho;
        this.crowded = late.areExpectedFromOthers(request);
        this.parser = new ReplyParser(request, mayEcho, late);
        this.startsAt = startsAt;
        this.sentAt = request instanceof ModbusTcpRequest
                ? startsAt
                : startsAt + format.timeOf(request.frame().length).toNanos();
        this.firstByteBy = sentAt + timeout().plus(format.timeOf(1)).toNanos();
        this.lastByteBy =
                firstByteBy + format.timeOf(LONGEST_FRAME).plus(LONGEST_TRICKLE).toNanos();
        // A UART hands its bytes over some sixteen at a time.
        this.gap = (remote ? REMOTE_GAP : LOCAL_GAP).plus(format.timeOf(16)).toNanos();
    }

    Duration timeout() {
        return job.device().config().timeout();
    }

    /** Whether the next copy of the request that comes back may be the adapter's echo and not its acknowledgement. */
    boolean awaitsEcho() {
        return mayEcho && request.isMirrored() && !parser.sawEcho();
    }

    /** Whether an earlier request's reply may have spoiled it, through no fault of its instrument's. */
    boolean wasDisturbed() {
        return parser.sawEarlierReply() || (crowded && parser.heardAnything());
    }

    Optional<Match.Reply> feed(byte[] bytes, long at) {
        heardAt = at;
        return parser.feed(bytes);
    }

    /** A reply that has begun is given time to end. Noise extends nothing. */
    long deadline() {
        return parser.isMidReply() ? Math.max(firstByteBy, Math.min(lastByteBy, heardAt + gap)) : firstByteBy;
    }

    /** Why there is no reply at the deadline. */
    ExchangeException failure(boolean brokeOff) {
        if (parser.sawAmbiguousReply()) {
            return new ExchangeException(Ending.GARBLED, "the reply that came may be a late one to an earlier request");
        }
        if (parser.sawDamagedReply()) {
            return new ExchangeException(Ending.GARBLED, "its reply has a wrong checksum");
        }
        if (parser.heardAnything()) {
            return new ExchangeException(Ending.GARBLED, brokeOff ? "its reply broke off" : "only noise came back");
        }
        String waited = "no reply within " + Words.duration(timeout());
        return new ExchangeException(Ending.SILENCE, parser.sawEcho() ? waited + ", only the adapter's echo" : waited);
    }

    Exchanged report(String line, long ts, @Nullable ExchangeException failure, long endedAt, long clearAt) {
        return new Exchanged(
                line,
                job.device().id(),
                ts,
                resync ? request.meaning() + ", to resynchronise" : request.meaning(),
                shown(request.frame()),
                shown(parser.heard()),
                failure == null ? Ending.OK : failure.ending(),
                failure == null ? "" : Words.cause(failure),
                Duration.ofNanos(Math.max(0, endedAt - sentAt)),
                Duration.ofNanos(Math.max(endedAt, clearAt) - startsAt));
    }

    /** What comes back after a password is masked as well: it may be the echo, whole or damaged. */
    private String shown(byte[] bytes) {
        if (!request.isSecret() || bytes.length <= 2) {
            return Bytes.hex(bytes);
        }
        return Bytes.hex(Arrays.copyOf(request.frame(), 2)) + " **".repeat(bytes.length - 2);
    }
}
