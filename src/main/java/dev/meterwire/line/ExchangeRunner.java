package dev.meterwire.line;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.ExchangeException;
import dev.meterwire.event.Exchanged.Ending;
import dev.meterwire.line.link.Link;
import dev.meterwire.protocol.Match;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Carries one exchange at a time, and keeps the silence between frames. */
final class ExchangeRunner implements ReconnectingLink.Listener {
    interface Listener {
        /** An exchange has ended, and its job has been told. */
        void exchanged(DeviceJob job, long lineNanos);

        /** The port or a hold has changed, so something may be possible that was not. */
        void changed(boolean reopened);
    }

    /** A line that is not quiet by then is babbling, and the request is sent regardless. */
    private static final int LONGEST_NOISE_CHARACTERS = 300;

    private static final Duration NOISE_MARGIN = Duration.ofMillis(200);

    /** After a request that is not answered, the instrument is given time to act on it. */
    private static final long AFTER_UNANSWERED = Duration.ofMillis(100).toNanos();

    /** A connection that has been this dead may be half-open. */
    private static final int HALF_OPEN_SILENCES = 3;

    private static final long HALF_OPEN_NANOS = Duration.ofSeconds(3).toNanos();

    private final LineConfig line;
    private final Clock clock;
    private final Outlet outlet;
    private final Listener listener;
    private final ReconnectingLink port;
    private final LateReplies late;
    private final Alarm deadline;
    private final long silence;
    private final long longestNoise;
    private @Nullable Exchange current;
    private boolean mayEcho = true;
    private long activeAt;
    private long noisySince;
    private long heardAt;
    private int silences;

    ExchangeRunner(LineConfig line, Link link, Clock clock, Outlet outlet, Listener listener) {
        this.line = line;
        this.clock = clock;
        this.outlet = outlet;
        this.listener = listener;
        this.port = new ReconnectingLink(line, link, clock, outlet::publish, this);
        this.late = new LateReplies(line.id(), clock);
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

    LateReplies late() {
        return late;
    }

    boolean isBusy() {
        return current != null || port.isOpening();
    }

    /** When the next frame may start. */
    long clearAt() {
        return Math.min(activeAt + silence, noisySince + longestNoise);
    }

    /** Sends the job's request once the line is clear. On a closed port the job fails at once. */
    void send(DeviceJob job) {
        Request request = job.request();
        String fault = port.fault();
        if (fault != null) {
            job.fail(new ExchangeException(Ending.PORT_CLOSED, fault));
            return;
        }
        long now = clock.nanos();
        Exchange exchange = new Exchange(
                job, request, Math.max(now, clearAt()), mayEcho, port.isRemote(), late.sending(request, now));
        current = exchange;
        port.send(request.frame(), job.tuning(), exchange.startsAt);
        job.sent();
        activeAt = exchange.sentAt;
        deadline.at(request.expectsReply() ? exchange.deadline() : exchange.sentAt + AFTER_UNANSWERED);
    }

    @Override
    public void received(byte[] bytes, long at) {
        if (at - activeAt > silence) {
            noisySince = at;
        }
        activeAt = Math.max(activeAt, at);
        heardAt = at;
        silences = 0;
        late.hear(bytes, at);
        Exchange exchange = current;
        if (exchange == null) {
            listener.changed(false);
            return;
        }
        Optional<Match.Reply> reply = exchange.feed(bytes, at);
        if (reply.isEmpty()) {
            port.expect(exchange.parser.missing());
            return;
        }
        // The request has certainly left, even if the link is faster than its baud rate.
        activeAt = at;
        answered(exchange, reply.get(), at);
    }

    @Override
    public void changed() {
        String fault = port.fault();
        Exchange exchange = current;
        // It may be another adapter now.
        mayEcho = true;
        activeAt = clock.nanos();
        noisySince = activeAt;
        heardAt = activeAt;
        silences = 0;
        if (exchange != null && fault != null) {
            // The request may have gone out before the port did, and a device server may keep its reply for our return.
            late.expect(exchange, activeAt);
            fail(exchange, new ExchangeException(Ending.SILENCE, fault));
        }
        listener.changed(fault == null);
    }

    Future<Void> close() {
        deadline.cancel();
        current = null;
        return port.close();
    }

    private void checkDeadline() {
        Exchange exchange = requireNonNull(current);
        long now = clock.nanos();
        if (!exchange.request.expectsReply()) {
            answered(exchange, new Match.Data(new byte[0]), now);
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
        // What was heard may have been a neighbour's late reply, which spoiled this exchange through no fault of its
        // own.
        if (exchange.crowded && exchange.parser.heardAnything() && exchange.job.mayRepeat()) {
            end(exchange, failure, now, exchange.job::repeat);
            return;
        }
        if (!exchange.parser.sawDamagedReply()) {
            late.expect(exchange, now);
        }
        if (++silences >= HALF_OPEN_SILENCES && port.isRemote() && now - heardAt > HALF_OPEN_NANOS) {
            port.refresh();
        }
        fail(exchange, failure);
    }

    private void answered(Exchange exchange, Match.Reply reply, long at) {
        if (!exchange.request.isMirrored() && exchange.request.expectsReply()) {
            mayEcho = exchange.parser.sawEcho();
        }
        if (reply instanceof Match.Data data) {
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
        if (outlet.isTraced()) {
            outlet.publish(exchange.report(line.id(), clock.millis(), failure, at, clearAt()));
        }
        // Still busy meanwhile, so that the job's next request is there when the next turn is decided.
        tellJob.run();
        current = null;
        listener.exchanged(exchange.job, Math.max(at, clearAt()) - exchange.startsAt);
    }
}
