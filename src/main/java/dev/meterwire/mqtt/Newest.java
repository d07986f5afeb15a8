package dev.meterwire.mqtt;

import static java.util.Objects.requireNonNull;

import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Publishes retained topics of which only the newest payload matters. While the link is slow, a newer payload replaces
 * the one that waits, so there is never more than one for each topic.
 */
public final class Newest {
    private static final int PACED_IN_FLIGHT = 2;

    private final Session session;
    private final int mostInFlight;
    private final Map<String, Supplier<byte[]>> waiting = new LinkedHashMap<>();
    /** The newest payload of each topic that the broker has yet to take. */
    private final Map<String, byte[]> untaken = new HashMap<>();

    private final Map<String, Promise<Void>> clearing = new HashMap<>();
    private final Set<String> refused = new LinkedHashSet<>();
    private Promise<Void> idle = Promise.promise();
    private Runnable retry = () -> {};
    private int inFlight;
    private boolean sending;

    public Newest(Session session, int mostInFlight) {
        this.session = session;
        this.mostInFlight = mostInFlight;
    }

    /** @param payload is called only if, and when, it is sent */
    public void put(String topic, Supplier<byte[]> payload) {
        clearing.remove(topic);
        waiting.put(topic, payload);
        send();
    }

    /** Deletes the topic's retained message. Completes when the broker has done so, and never if something is put there first. */
    public Future<Void> clear(String topic) {
        Promise<Void> cleared = Promise.promise();
        clearing.put(topic, cleared);
        waiting.put(topic, () -> new byte[0]);
        send();
        return cleared.future();
    }

    /** Completes when everything that was put has been sent and answered. */
    public Future<Void> idle() {
        idle = idle.future().isComplete() ? Promise.promise() : idle;
        Future<Void> answered = idle.future();
        send();
        return answered;
    }

    /** Has what the broker did not take offered again after that long, for as long as the connection lasts. */
    public Newest retrying(Clock clock, Duration after) {
        retry = () -> clock.after(after, this::offerAgain);
        return this;
    }

    private void send() {
        if (sending) {
            return;
        }
        sending = true;
        try {
            while (inFlight < (session.isPaced() ? PACED_IN_FLIGHT : mostInFlight) && !waiting.isEmpty()) {
                String topic = waiting.keySet().iterator().next();
                offer(topic, requireNonNull(waiting.remove(topic)));
            }
        } finally {
            sending = false;
        }
        if (inFlight == 0) {
            idle.tryComplete();
        }
    }

    private void offer(String topic, Supplier<byte[]> source) {
        byte[] payload = source.get();
        inFlight++;
        untaken.put(topic, payload);
        session.offer(Message.retained(topic, payload)).onComplete(answer -> {
            if (answer.succeeded() || MessageRefusedException.isTooLarge(answer.cause())) {
                // The refusal may have lowered the limit, for which the payload can be made anew.
                if (untaken.remove(topic, payload) && answer.failed() && source.get().length < payload.length) {
                    waiting.putIfAbsent(topic, source);
                }
                if (payload.length == 0) {
                    Optional.ofNullable(clearing.remove(topic)).ifPresent(Promise::complete);
                }
            } else if (!(answer.cause() instanceof MessageRefusedException)) {
                // The connection has ended.
                return;
            } else if (refused.add(topic) && refused.size() == 1) {
                retry.run();
            }
            inFlight--;
            send();
        });
    }

    private void offerAgain() {
        for (String topic : refused) {
            byte[] payload = untaken.get(topic);
            if (payload != null) {
                waiting.putIfAbsent(topic, () -> payload);
            }
        }
        refused.clear();
        send();
    }
}
