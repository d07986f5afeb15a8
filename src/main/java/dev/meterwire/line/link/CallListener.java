package dev.meterwire.line.link;

import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Hosts;
import dev.meterwire.runtime.TokenBucket;
import dev.meterwire.runtime.Words;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.shareddata.Shareable;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A listening port, shared by the lines whose modems call it. It gives each call to the line whose greeting it sends, and
 * sends a caller nothing itself. Like all lines, it runs on the one event loop.
 */
final class CallListener implements Shareable {
    /** When one more calls, the caller that has waited longest is dropped, so that silent ones cannot lock a modem out. */
    static final int MOST_WAITING = 2048;

    private static final Logger LOG = LoggerFactory.getLogger(CallListener.class);

    /** An unknown caller is kept this long too, since its line may be about to start. */
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);

    /** A greeting without a line end is over after this silence. */
    private static final Duration SHORT_SILENCE = Duration.ofMillis(200);

    /** After this one it is over even if it is the start of another line's, and an unknown caller is logged. */
    private static final Duration LONG_SILENCE = Duration.ofSeconds(1);

    /** The port stays open for this long without a line, so that a reload drops no call. */
    private static final Duration LINGER = Duration.ofSeconds(5);

    /** A port on the internet is called by strangers all day. */
    private static final double LOG_LINES_PER_SECOND = 0.2;

    private static final int LOG_BURST = 100;

    private final class Waiting {
        final Call call;
        final Alarm silence = new Alarm(clock, this::fellSilent);
        final Alarm deadline = new Alarm(clock, this::giveUp);
        /** How much it had said when a silence followed a whole greeting; 0 if none has. */
        int greetingLength;

        int heardLength;
        boolean paused;
        boolean logged;

        Waiting(Call call) {
            this.call = call;
        }

        /** What a caller says beyond the longest greeting is not kept, and costs no search. */
        void heardBytes() {
            if (call.said().length > heardLength) {
                heard();
            }
        }

        void heard() {
            heardLength = call.said().length;
            paused = false;
            silence.after(SHORT_SILENCE);
            route(false);
        }

        void fellSilent() {
            boolean longSilence = paused;
            paused = true;
            if (!longSilence) {
                silence.after(LONG_SILENCE.minus(SHORT_SILENCE));
            }
            if (!route(longSilence) && longSilence && !mayYetGreet()) {
                log();
            }
        }

        /** Gives the call to its line, if it is certain by now which that is. */
        boolean route(boolean waitedLong) {
            byte[] said = call.said();
            ListenLink line = lineFor(said, paused ? Greeting.Fit.WHOLE : Greeting.Fit.ENDED);
            if (line != null && paused) {
                greetingLength = said.length;
            }
            if (!waitedLong && mayYetGreet()) {
                return false;
            }
            if (line == null && greetingLength > 0 && lineFor(said, Greeting.Fit.WHOLE) == null) {
                // What came after the silence was a keep-alive, and not the rest of a longer greeting.
                said = Arrays.copyOf(said, greetingLength);
                line = lineFor(said, Greeting.Fit.WHOLE);
            }
            if (line == null) {
                return false;
            }
            stopWaiting();
            call.endGreeting(said.length);
            if (line.port().allows(call.caller())) {
                line.take(call);
            } else {
                refuse(
                        call,
                        "greeted as '%s', but that line's 'allow' does not list its address"
                                .formatted(Greeting.show(said)));
            }
            return true;
        }

        boolean mayYetGreet() {
            return lines.stream().anyMatch(line -> line.fit(call.said()) == Greeting.Fit.STARTED);
        }

        void giveUp() {
            log();
            stopWaiting();
            call.hangUp();
        }

        void stopWaiting() {
            silence.cancel();
            deadline.cancel();
            waiting.remove(this);
        }

        void log() {
            if (!logged) {
                logged = true;
                report(
                        call,
                        call.said().length == 0
                                ? "sent no greeting"
                                : "greeted as '%s', which is no line's greeting".formatted(Greeting.show(call.said())));
            }
        }
    }

    private final Context context;
    private final Endpoint address;
    private final Clock clock;
    private final FaultLog faults;
    private final TokenBucket logRate;
    /** Apart from the other, so that health checks and port scans cannot crowd a greeting out of the log. */
    private final TokenBucket silentLogRate;

    private final Alarm linger;
    private final Set<ListenLink> lines = new LinkedHashSet<>();
    /** The oldest first. */
    private final Set<Waiting> waiting = new LinkedHashSet<>();

    private @Nullable Future<NetServer> server;

    private CallListener(ContextInternal ofALine, Endpoint address) {
        // A context of its own, or the server would be closed with the line that happened to open it.
        this.context = ofALine.owner()
                .contextBuilder()
                .withEventLoop(ofALine.nettyEventLoop())
                .build();
        this.address = address;
        this.clock = Clock.on(context);
        this.faults = new FaultLog(LOG, "listen://" + address, clock::nanos);
        this.logRate = new TokenBucket(LOG_LINES_PER_SECOND, LOG_BURST, clock);
        this.silentLogRate = new TokenBucket(LOG_LINES_PER_SECOND, LOG_BURST, clock);
        this.linger = new Alarm(clock, this::closeServer);
    }

    static CallListener of(Context context, Endpoint address) {
        return context.owner()
                .sharedData()
                .<String, CallListener>getLocalMap(CallListener.class.getName())
                .computeIfAbsent(
                        address.toString().toLowerCase(Locale.ROOT),
                        name -> new CallListener((ContextInternal) context, address));
    }

    /** Gives the line its calls from now on. Fails if the port cannot be listened on, and may then be tried again. */
    Future<Void> join(ListenLink line) {
        linger.cancel();
        if (lines.add(line)) {
            waiting.stream()
                    .filter(caller -> line.fit(caller.call.said()) != Greeting.Fit.NONE)
                    .toList()
                    .forEach(Waiting::heard);
        }
        if (server == null || server.failed()) {
            Promise<NetServer> listening = Promise.promise();
            server = listening.future();
            context.runOnContext(ignored -> listen().onComplete(listening));
        }
        return server.mapEmpty();
    }

    /** @param call the line's present one, which waits for the line that a reload starts in its place */
    void leave(ListenLink line, @Nullable Call call) {
        if (lines.remove(line) && lines.isEmpty()) {
            linger.after(LINGER);
        }
        if (call != null) {
            await(call).logged = true;
        }
    }

    private Future<NetServer> listen() {
        NetServer opening = context.owner()
                .createNetServer(new NetServerOptions()
                        // A write that was stuck in a dead connection must not arrive after we have given up on it.
                        .setSoLinger(0)
                        .setTcpKeepAlive(true))
                .connectHandler(socket -> accept(new Call(socket)));
        return Hosts.resolve(context, address.host(), 0)
                .compose(host -> opening.listen(address.port(), host))
                .recover(failure -> opening.close()
                        .transform(closed ->
                                Future.failedFuture("cannot listen on " + address + ": " + Words.cause(failure))));
    }

    private void accept(Call call) {
        if (!lines.isEmpty() && lines.stream().noneMatch(line -> line.port().allows(call.caller()))) {
            refuse(call, "is not in any line's 'allow'");
        } else {
            await(call).heard();
        }
    }

    private Waiting await(Call call) {
        if (waiting.size() == MOST_WAITING) {
            waiting.iterator().next().giveUp();
        }
        Waiting caller = new Waiting(call);
        waiting.add(caller);
        caller.deadline.after(LONGEST_WAIT);
        call.handle(bytes -> caller.heardBytes(), caller::giveUp);
        return caller;
    }

    private @Nullable ListenLink lineFor(byte[] said, Greeting.Fit atLeast) {
        return lines.stream()
                .filter(line -> line.fit(said).compareTo(atLeast) >= 0)
                .max(Comparator.comparingInt(ListenLink::greetingLength))
                .orElse(null);
    }

    private void refuse(Call call, String cause) {
        report(call, cause);
        call.hangUp();
    }

    private void report(Call call, String what) {
        if ((call.said().length == 0 ? silentLogRate : logRate).take(1) == 1) {
            faults.fault("a caller from " + call.caller() + " " + what);
        }
    }

    private void closeServer() {
        List.copyOf(waiting).forEach(Waiting::giveUp);
        if (server != null) {
            server.onSuccess(NetServer::close);
            server = null;
        }
    }
}
