package dev.meterwire.line;

import dev.meterwire.event.Event;
import dev.meterwire.event.LineStatus;
import dev.meterwire.line.link.Link;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Backoff;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a line's link open: whenever it is lost or cannot be opened, it is tried again with back-off. */
final class ReconnectingLink {
    interface Listener {
        void received(byte[] bytes, long at);

        /** The port was opened, or the attempt failed, or it was lost. */
        void changed();
    }

    private static final Logger LOG = LoggerFactory.getLogger(ReconnectingLink.class);

    /** A link that dies sooner than this does not count as recovered, or a server that accepts and hangs up would spin us. */
    private static final long STEADY_NANOS = Duration.ofSeconds(2).toNanos();

    /** After this many unanswered requests in a row, over at least that time, the link itself is suspected. */
    private static final int SUSPICIOUS_TIMEOUTS = 3;

    private static final long SUSPICIOUS_NANOS = Duration.ofSeconds(3).toNanos();

    private final LineConfig line;
    private final Link link;
    private final Clock clock;
    private final Consumer<Event> events;
    private final Listener listener;
    private final FaultLog faults;
    private final Backoff backoff = new Backoff(Duration.ofMillis(100), Duration.ofSeconds(2));
    private final Alarm retry;
    private final Alarm connectDelay;
    private Future<Void> settled = Future.succeededFuture();
    private @Nullable String fault;
    private @Nullable LineStatus published;
    private boolean opening;
    /** The link is open. The line may use it once the connect delay is over too. */
    private boolean connected;

    private boolean open;
    private boolean stopping;
    private boolean closed;
    private long openedAt;
    private long heardAt;
    private long answeredAt;
    private int timeoutsSinceHeard;
    private int timeoutsSinceAnswered;

    ReconnectingLink(LineConfig line, Link link, Clock clock, Consumer<Event> events, Listener listener) {
        this.line = line;
        this.link = link;
        this.clock = clock;
        this.events = events;
        this.listener = listener;
        this.faults = new FaultLog(LOG, "line " + line.id(), clock::nanos);
        this.retry = new Alarm(clock, this::open);
        this.connectDelay = new Alarm(clock, this::opened);
    }

    /** Why the port is not open; null if it is, or if it is being opened with no failure behind it. */
    @Nullable
    String fault() {
        return fault;
    }

    boolean isOpening() {
        return !open && fault == null;
    }

    boolean isRemote() {
        return link.isRemote();
    }

    boolean canRetune() {
        return link.canRetune();
    }

    void send(byte[] frame, SerialFormat format, long notBefore) {
        link.send(frame, format, notBefore);
    }

    void expect(int bytes) {
        link.expect(bytes);
    }

    void start() {
        publish(LineStatus.State.CLOSED);
        open();
    }

    private void open() {
        retry.cancel();
        opening = true;
        settled = settled.transform(done -> link.open(new Link.Listener() {
            @Override
            public void received(byte[] bytes, long at) {
                heardAt = at;
                timeoutsSinceHeard = 0;
                listener.received(bytes, at);
            }

            @Override
            public void lost(String cause) {
                if (connected) {
                    drop();
                    failed(cause);
                }
            }

            @Override
            public void available() {
                if (!opening && !connected && !stopping && !closed) {
                    open();
                }
            }
        }));
        settled.onComplete(attempt -> {
            opening = false;
            if (closed) {
                return;
            }
            if (attempt.succeeded()) {
                connected();
            } else {
                failed(Words.cause(attempt.cause()));
            }
        });
    }

    /** A request has got its reply, so the link works. */
    void answered(long at) {
        answeredAt = at;
        timeoutsSinceAnswered = 0;
    }

    /**
     * A request has gone unanswered. If that goes on, a connection may be half-open, or another program may have changed
     * the port's settings. A modem is not hung up on: it may take minutes to call again, and does so by itself.
     */
    void timedOut(long now) {
        timeoutsSinceHeard++;
        timeoutsSinceAnswered++;
        boolean canReconnect = link.isRemote() && !(line.port() instanceof PortName.Listen);
        if (canReconnect && timeoutsSinceHeard >= SUSPICIOUS_TIMEOUTS && now - heardAt > SUSPICIOUS_NANOS) {
            // This is a fault only if the opening fails.
            drop();
            open();
        } else if (timeoutsSinceAnswered >= SUSPICIOUS_TIMEOUTS && now - answeredAt > SUSPICIOUS_NANOS) {
            link.restoreSettings();
            answered(now);
        }
    }

    /** Tells the others that the line takes no more commands. The port stays open for those that it has. */
    void announceStop() {
        stopping = true;
        events.accept(new LineStatus(line.id(), line.port().toString(), LineStatus.State.STOPPED, null));
    }

    Future<Void> close() {
        retry.cancel();
        connectDelay.cancel();
        closed = true;
        connected = false;
        open = false;
        fault = "the line was stopped";
        link.release();
        return settled.transform(done -> link.close());
    }

    private void drop() {
        connectDelay.cancel();
        connected = false;
        open = false;
        settled = link.close();
        if (clock.nanos() - openedAt > STEADY_NANOS) {
            backoff.reset();
        }
    }

    private void connected() {
        connected = true;
        openedAt = clock.nanos();
        if (line.connectDelay().isZero()) {
            opened();
        } else {
            connectDelay.after(line.connectDelay());
        }
    }

    private void opened() {
        open = true;
        fault = null;
        heardAt = clock.nanos();
        timeoutsSinceHeard = 0;
        answered(heardAt);
        faults.recovered(line.port() + " is open");
        publish(LineStatus.State.OPEN);
    }

    private void failed(String cause) {
        fault = cause;
        faults.fault(cause);
        if (!stopping) {
            retry.after(backoff.next());
        }
        publish(LineStatus.State.CLOSED);
    }

    private void publish(LineStatus.State state) {
        LineStatus status = new LineStatus(line.id(), line.port().toString(), state, fault);
        if (!stopping && !status.equals(published)) {
            published = status;
            events.accept(status);
        }
        listener.changed();
    }
}
