package dev.meterwire.line;

import dev.meterwire.event.Event;
import dev.meterwire.event.LineStatus;
import dev.meterwire.line.link.Link;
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

    private final LineConfig line;
    private final Link link;
    private final Clock clock;
    private final Consumer<Event> events;
    private final Listener listener;
    private final FaultLog faults;
    private final Backoff backoff = new Backoff(Duration.ofMillis(100), Duration.ofSeconds(2));
    private final Alarm retry;
    private Future<Void> settled = Future.succeededFuture();
    private @Nullable String fault;
    private @Nullable LineStatus published;
    private boolean open;
    private boolean stopping;
    private boolean closed;
    private long openedAt;

    ReconnectingLink(LineConfig line, Link link, Clock clock, Consumer<Event> events, Listener listener) {
        this.line = line;
        this.link = link;
        this.clock = clock;
        this.events = events;
        this.listener = listener;
        this.faults = new FaultLog(LOG, "line " + line.id(), clock::nanos);
        this.retry = new Alarm(clock, this::open);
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
        settled = settled.transform(done -> link.open(new Link.Listener() {
            @Override
            public void received(byte[] bytes, long at) {
                listener.received(bytes, at);
            }

            @Override
            public void lost(String cause) {
                if (open) {
                    drop();
                    failed(cause);
                }
            }
        }));
        settled.onSuccess(done -> opened()).onFailure(failure -> failed(Words.cause(failure)));
    }

    /** Opens a link anew that may have died unseen. That is a fault only if the opening fails. */
    void refresh() {
        drop();
        open();
    }

    /** Tells the others that the line takes no more commands. The port stays open for those that it has. */
    void announceStop() {
        stopping = true;
        events.accept(new LineStatus(line.id(), line.port().toString(), LineStatus.State.STOPPED, null));
    }

    Future<Void> close() {
        retry.cancel();
        closed = true;
        open = false;
        fault = "the line was stopped";
        return settled.transform(done -> link.close());
    }

    private void drop() {
        open = false;
        settled = link.close();
        if (clock.nanos() - openedAt > STEADY_NANOS) {
            backoff.reset();
        }
    }

    private void opened() {
        if (closed) {
            return;
        }
        open = true;
        fault = null;
        openedAt = clock.nanos();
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
