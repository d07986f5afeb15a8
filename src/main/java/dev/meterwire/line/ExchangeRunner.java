package dev.meterwire.line;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.ExchangeException;
import dev.meterwire.event.Exchanged.Ending;
import dev.meterwire.line.link.Link;
import dev.meterwire.protocol.Match;
import dev.meterwire.protocol.ModbusRequest;
import dev.meterwire.protocol.ModbusTcpRequest;
import dev.meterwire.protocol.ReplyParser;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Carries one exchange at a time. It keeps the silence between frames, and the rest that a device needs between requests. */
final class ExchangeRunner implements ReconnectingLink.Listener {
    interface Listener {
        /** An exchange has ended, and its job has been told. */
        void exchanged(DeviceJob job, long lineNanos);

        /** The port has changed or a late reply has come, so something may be possible that was not. */
        void changed(boolean reopened);
    }

    /** A line that is not quiet by then is babbling, and the request is sent regardless. */
    private static final int LONGEST_NOISE_CHARACTERS = 300;

    private static final Duration NOISE_MARGIN = Duration.ofMillis(200);

    /** After a request that has no reply, the instrument is given time to act on it. */
    private static final long AFTER_UNANSWERED = Duration.ofMillis(100).toNanos();

    private final LineConfig line;
    private final Clock clock;
    private final Outlet outlet;
    private final Listener listener;
    private final ReconnectingLink port;
    private final LateReplies late;
    private final Alarm deadline;
    private final long silence;
    private final long longestNoise;
    /** For the devices that need a rest, when it ends. */
    private final Map<Device, Long> restEnds = new HashMap<>();

    private @Nullable Exchange current;
    /** The last exchange's parser, which goes on looking for late replies until the next begins. */
    private @Nullable ReplyParser idleParser;

    private boolean mayEcho = true;
    private long activeAt;
    private long noisySince;
    private long nextRelease = Long.MAX_VALUE;
    /** It starts anywhere, so that a reply to a line that was restarted is not taken for one to this. */
    private int transaction = ThreadLocalRandom.current().nextInt();

    ExchangeRunner(LineConfig line, Link link, Clock clock, Outlet outlet, LateReplies late, Listener listener) {
        this.line = line;
        this.clock = clock;
        this.outlet = outlet;
        this.listener = listener;
        this.port = new ReconnectingLink(line, link, clock, outlet::publish, this);
        this.late = late;
        this.deadline = new Alarm(clock, this::checkDeadline);
        this.silence = line.silence().toNanos();
        this.longestNoise = line.format()
                .timeOf(LONGEST_NOISE_CHARACTERS)
                .plus(NOISE_MARGIN)
                .toNanos();
        this.activeAt = clock.nanos();
        this.noisySince = activeAt;
    }

    ReconnectingLink port() {
        return port;
    }

    boolean isBusy() {
        return current != null || port.isOpening();
    }

    boolean hasSeenLateReply() {
        return late.hasSeenLateReply();
    }

    /** When the next frame may start. */
    long clearAt() {
        return Math.min(activeAt + silence, noisySince + longestNoise);
    }

    /** Whether the job's request must wait: for its device's rest to end, or for an overdue reply to come. */
    boolean holdsBack(DeviceJob job, long now) {
        long until = Math.max(late.heldUntil(job.request()), restEnds.getOrDefault(job.device(), Long.MIN_VALUE));
        if (late.blocks(job.request())) {
            // It then fails as if it had gone unanswered, or the device would stay online while nothing is read.
            until = Math.max(
                    until, job.askedAt() + job.device().config().timeout().toNanos());
        }
        if (until <= now || port.fault() != null) {
            return false;
        }
        nextRelease = Math.min(nextRelease(now), until);
        return true;
    }

    /** When the first of the requests that were held back may go. */
    long nextRelease(long now) {
        return nextRelease > now ? nextRelease : Long.MAX_VALUE;
    }

    /** Whether the job's request cannot be sent until an earlier, unanswered one has been settled. */
    boolean needsResync(DeviceJob job) {
        return late.needsResync(job.request());
    }

    /** Sends the job's request, or what must go before it, once the line is clear. If neither can be sent, the job fails. */
    void send(DeviceJob job) {
        String fault = port.fault();
        if (fault != null) {
            job.fail(new ExchangeException(Ending.PORT_CLOSED, fault));
            return;
        }
        if (idleParser != null && late.areExpected()) {
            idleParser.finish();
        }
        if (late.blocks(job.request())) {
            job.fail(new ExchangeException(
                    Ending.SILENCE, "its replies cannot be told from late ones to earlier requests"));
            return;
        }
        Optional<Request> resync = late.resyncFor(job.request());
        Request request = framed(resync.orElse(job.request()));
        Exchange exchange = new Exchange(
                job, request, resync.isPresent(), Math.max(clock.nanos(), clearAt()), mayEcho, port.isRemote(), late);
        current = exchange;
        port.send(request.frame(), job.tuning(), exchange.startsAt);
        if (resync.isEmpty()) {
            job.sent();
        }
        activeAt = exchange.sentAt;
        deadline.at(request.expectsReply() ? exchange.deadline() : exchange.sentAt + AFTER_UNANSWERED);
    }

    @Override
    public void received(byte[] bytes, long at) {
        if (at - activeAt > silence) {
            noisySince = at;
        }
        activeAt = Math.max(activeAt, at);
        Exchange exchange = current;
        if (exchange == null) {
            if (idleParser != null && late.areExpected()) {
                idleParser.feed(bytes);
            }
            listener.changed(false);
            return;
        }
        Optional<Match.Reply> reply = exchange.feed(bytes, at);
        if (reply.isPresent()) {
            // The request has certainly left, even if the link is faster than its baud rate.
            activeAt = at;
            answered(exchange, reply.get(), at);
        } else if (exchange.resync && exchange.parser.sawAmbiguousReply()) {
            // Whichever request that reply was for, it has settled an earlier one, and nobody wants this one's data.
            late.expect(exchange, at);
            end(exchange, exchange.failure(false), at, () -> {});
        } else {
            port.expect(exchange.parser.missing());
        }
    }

    @Override
    public void changed() {
        String fault = port.fault();
        Exchange exchange = current;
        late.portChanged(fault == null);
        // It may be another adapter now.
        mayEcho = true;
        activeAt = clock.nanos();
        noisySince = activeAt;
        if (exchange != null && fault != null) {
            // The request may have gone out before the port did, and a device server may keep its reply for our return.
            late.expect(exchange, activeAt);
            fail(exchange, new ExchangeException(Ending.SILENCE, fault));
        }
        listener.changed(fault == null);
    }

    Future<Void> close() {
        deadline.cancel();
        if (current != null) {
            late.expect(current, clock.nanos());
        }
        current = null;
        return port.close();
    }

    private Request framed(Request request) {
        return line.modbusTcp() && request instanceof ModbusRequest modbus
                ? new ModbusTcpRequest(modbus, ++transaction)
                : request;
    }

    private void checkDeadline() {
        Exchange exchange = requireNonNull(current);
        long now = clock.nanos();
        if (!exchange.request.expectsReply()) {
            end(exchange, null, now, () -> exchange.job.succeed(new byte[0]));
        } else if (exchange.deadline() > now) {
            deadline.at(exchange.deadline());
        } else {
            boolean brokeOff = exchange.parser.isMidReply();
            exchange.parser
                    .finish()
                    .ifPresentOrElse(reply -> answered(exchange, reply, now), () -> timedOut(exchange, brokeOff, now));
        }
    }

    private void timedOut(Exchange exchange, boolean brokeOff, long now) {
        ExchangeException failure = exchange.failure(brokeOff);
        late.expect(exchange, now);
        boolean again = exchange.wasDisturbed() && exchange.job.mayRepeat(exchange.resync);
        port.timedOut(now);
        end(exchange, failure, now, again ? exchange.job::repeat : () -> exchange.job.fail(failure));
    }

    private void answered(Exchange exchange, Match.Reply reply, long at) {
        late.answered(exchange.request);
        port.answered(at);
        if (!exchange.request.isMirrored()) {
            mayEcho = exchange.parser.sawEcho();
        }
        Optional<String> unreachable = line.modbusTcp() ? ModbusTcpRequest.unreachable(reply) : Optional.empty();
        if (unreachable.isPresent()) {
            fail(exchange, new ExchangeException(Ending.SILENCE, unreachable.get()));
        } else if (exchange.resync) {
            end(exchange, null, at, () -> {});
        } else if (reply instanceof Match.Data data) {
            end(exchange, null, at, () -> exchange.job.succeed(data.bytes()));
        } else {
            fail(exchange, ExchangeException.refused((Match.Refusal) reply));
        }
    }

    private void fail(Exchange exchange, ExchangeException failure) {
        end(exchange, failure, clock.nanos(), () -> exchange.job.fail(failure));
    }

    private void end(Exchange exchange, @Nullable ExchangeException failure, long at, Runnable tellJob) {
        deadline.cancel();
        noisySince = at;
        exchange.parser.endExchange();
        idleParser = exchange.parser;
        Duration rest = exchange.job.device().config().blueprint().pause();
        if (!rest.isZero()) {
            restEnds.put(exchange.job.device(), at + rest.toNanos());
        }
        if (outlet.isTraced()) {
            outlet.publish(exchange.report(line.id(), clock.millis(), failure, at, clearAt()));
        }
        // Still busy meanwhile, so that the job's next request is there when the next turn is decided.
        tellJob.run();
        current = null;
        listener.exchanged(exchange.job, Math.max(at, clearAt()) - exchange.startsAt);
    }
}
