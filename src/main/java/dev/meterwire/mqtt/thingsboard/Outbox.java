package dev.meterwire.mqtt.thingsboard;

import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.MessageRefusedException;
import dev.meterwire.mqtt.Session;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sends as fast as the link and the limiter permit: RPC replies first, then the devices in turn. */
final class Outbox {
    /** Few, so that a reply does not stand behind much telemetry on a slow link. */
    static final int BYTES_IN_FLIGHT = 128 * 1024;

    static final int MESSAGES_IN_FLIGHT = 64;

    private record Pending(
            OutgoingMessage message, @Nullable DeviceQueue from) {}

    private final Session session;
    private final RateLimiter limiter;
    private final Alarm later;
    /** No longer than the window of the results' forwarder. */
    private final Deque<Pending> replies = new ArrayDeque<>();

    private final Set<DeviceQueue> turns = new LinkedHashSet<>();
    private Promise<Void> idle = Promise.promise();
    /** Made, and waiting for its data points to be allowed. */
    private @Nullable Pending held;

    private int messagesInFlight;
    private int bytesInFlight;
    private boolean sending;
    private boolean ended;

    Outbox(Session session, RateLimiter limiter, Clock clock) {
        this.session = session;
        this.limiter = limiter;
        this.later = new Alarm(clock, this::send);
        limiter.start(session, clock);
    }

    /** @param about null if the agent has no such device */
    Future<Void> reply(byte[] payload, @Nullable DeviceQueue about) {
        Promise<Void> acknowledged = Promise.promise();
        Runnable done = () -> {
            if (about != null) {
                about.mentioned();
            }
            acknowledged.complete();
        };
        replies.add(new Pending(new OutgoingMessage(OutgoingMessage.RPC, payload, 0, done, () -> {}), about));
        return acknowledged.future();
    }

    /** The device may have something to say. */
    void schedule(DeviceQueue queue) {
        turns.add(queue);
    }

    /** Completes when nothing waits, and the server has acknowledged everything. */
    Future<Void> idle() {
        idle = Promise.promise();
        send();
        return idle.future();
    }

    void send() {
        if (sending) {
            return;
        }
        sending = true;
        try {
            boolean more = true;
            while (more && !ended && messagesInFlight < MESSAGES_IN_FLIGHT && bytesInFlight < BYTES_IN_FLIGHT) {
                more = step();
            }
        } finally {
            sending = false;
        }
        if (messagesInFlight == 0 && held == null && replies.isEmpty() && turns.isEmpty()) {
            idle.tryComplete();
        }
    }

    /** False if there is nothing to do now. A message is made as late as can be, so that it takes in all that waits. */
    private boolean step() {
        if (held == null && replies.isEmpty() && turns.isEmpty()) {
            return false;
        }
        Duration wait = limiter.timeUntil(
                held == null || !replies.isEmpty() ? 0 : held.message().points());
        if (!wait.isZero()) {
            later.after(wait);
            return false;
        }
        if (!replies.isEmpty()) {
            publish(replies.remove());
        } else if (held != null) {
            Pending due = held;
            held = null;
            publish(due);
        } else {
            DeviceQueue queue = turns.iterator().next();
            turns.remove(queue);
            queue.next().ifPresent(message -> {
                held = new Pending(message, queue);
                turns.add(queue);
            });
        }
        return true;
    }

    private void publish(Pending pending) {
        OutgoingMessage message = pending.message();
        limiter.spend(message.points());
        messagesInFlight++;
        bytesInFlight += message.payload().length;
        session.publish(Message.of(message.topic(), message.payload()))
                .recover(failure -> {
                    if (!MessageRefusedException.isTooLarge(failure)) {
                        return Future.failedFuture(failure);
                    }
                    if (message.points() > 1) {
                        // The next connection cuts the same records to the limit that has now been learnt.
                        session.abort(Words.cause(failure));
                        return Future.failedFuture(failure);
                    }
                    message.setAside().run();
                    return Future.succeededFuture();
                })
                .onFailure(over -> {
                    ended = true;
                    later.cancel();
                })
                .onSuccess(acknowledged -> {
                    messagesInFlight--;
                    bytesInFlight -= message.payload().length;
                    message.acknowledged().run();
                    if (pending.from() != null) {
                        turns.add(pending.from());
                    }
                    send();
                });
    }
}
