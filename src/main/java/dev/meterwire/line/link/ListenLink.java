package dev.meterwire.line.link;

import static java.util.Objects.requireNonNull;

import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Words;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A line whose modem calls the agent. It can be opened while there is a call, and a new call replaces the last. */
final class ListenLink implements Link {
    private static final Logger LOG = LoggerFactory.getLogger(ListenLink.class);
    private static final String NO_CALL = "waiting for its modem to call";

    private final PortName.Listen port;
    private final CallListener calls;
    private final Clock clock;
    private final Alarm firstCallDeadline;
    /** Completes with the first call, or when the wait for that is over. */
    private final Promise<Void> firstCall = Promise.promise();

    private @Nullable Listener listener;
    /** A call that has come and that the line has yet to open. */
    private @Nullable Call offered;

    private @Nullable Call current;

    ListenLink(Context context, PortName.Listen port) {
        this.port = port;
        this.calls = CallListener.of(context, port.address());
        this.clock = Clock.on(context);
        this.firstCallDeadline = new Alarm(clock, firstCall::tryComplete);
    }

    @Override
    public Future<Void> open(Listener opener) {
        listener = opener;
        return calls.join(this).compose(listening -> awaitFirstCall()).compose(waited -> {
            Call call = offered;
            if (call == null) {
                return Future.failedFuture(NO_CALL);
            }
            offered = null;
            current = call;
            call.handle(bytes -> opener.received(bytes, clock.nanos()), () -> {
                current = null;
                opener.lost(NO_CALL);
            });
            return Future.succeededFuture();
        });
    }

    @Override
    public void send(byte[] frame, SerialFormat format, long notBefore) {
        if (current != null) {
            current.send(frame, clock, notBefore);
        }
    }

    @Override
    public Future<Void> close() {
        if (current != null) {
            current.hangUp();
            current = null;
        }
        return Future.succeededFuture();
    }

    @Override
    public void release() {
        Call call = current != null ? current : offered;
        current = null;
        offered = null;
        listener = null;
        calls.leave(this, call);
        firstCallDeadline.cancel();
        firstCall.tryComplete();
    }

    @Override
    public boolean isRemote() {
        return true;
    }

    PortName.Listen port() {
        return port;
    }

    /** Without a greeting, it takes any caller at once. */
    Greeting.Fit fit(byte[] said) {
        return port.greeting() == null ? Greeting.Fit.ENDED : port.greeting().fit(said);
    }

    int greetingLength() {
        return port.greeting() == null ? 0 : port.greeting().length();
    }

    /** The modem has called, so any earlier call of its is dead, whether or not that has been noticed. */
    void take(Call call) {
        Listener opener = requireNonNull(listener);
        if (offered != null) {
            offered.hangUp();
        }
        offered = call;
        call.handle(bytes -> {}, () -> offered = null);
        if (current != null) {
            close();
            opener.lost("a new call has replaced the last");
        }
        firstCallDeadline.cancel();
        firstCall.tryComplete();
        opener.available();
    }

    private Future<Void> awaitFirstCall() {
        if (port.firstCallWait().isZero() || firstCall.future().isComplete()) {
            return Future.succeededFuture();
        }
        LOG.warn("{}: {}, for up to {}", port, NO_CALL, Words.duration(port.firstCallWait()));
        firstCallDeadline.after(port.firstCallWait());
        return firstCall.future();
    }
}
