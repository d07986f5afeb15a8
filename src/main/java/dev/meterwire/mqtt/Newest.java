package dev.meterwire.mqtt;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Publishes retained topics of which only the newest payload matters. While the link is slow, a newer payload replaces
 * the one that waits, so there is never more than one for each topic.
 */
public final class Newest {
    private final Session session;
    private final int mostInFlight;
    private final Map<String, Supplier<byte[]>> waiting = new LinkedHashMap<>();
    private Promise<Void> idle = Promise.promise();
    private int inFlight;

    public Newest(Session session, int mostInFlight) {
        this.session = session;
        this.mostInFlight = mostInFlight;
    }

    /** @param payload is called only if, and when, it is sent */
    public void put(String topic, Supplier<byte[]> payload) {
        waiting.put(topic, payload);
        send();
    }

    /** Completes when the broker has everything that was put. */
    public Future<Void> idle() {
        idle = Promise.promise();
        send();
        return idle.future();
    }

    private void send() {
        while (inFlight < mostInFlight && !waiting.isEmpty()) {
            String topic = waiting.keySet().iterator().next();
            inFlight++;
            session.publish(Message.retained(
                            topic, requireNonNull(waiting.remove(topic)).get()))
                    .onSuccess(acknowledged -> {
                        inFlight--;
                        send();
                    });
        }
        if (inFlight == 0) {
            idle.tryComplete();
        }
    }
}
