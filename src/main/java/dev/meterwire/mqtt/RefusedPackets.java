package dev.meterwire.mqtt;

import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Backoff;
import dev.meterwire.runtime.Clock;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The packets that a broker has refused and must get all the same, with those that wait behind them on their topics. Now
 * and then the first of each topic is tried again, and once it is taken, the rest follow.
 */
final class RefusedPackets {
    private static final class Topic {
        final PriorityQueue<Packet> waiting = new PriorityQueue<>(Comparator.comparingLong(packet -> packet.place));
        String reason = "";

        @Nullable
        Packet trying;
    }

    private final Map<String, Topic> topics = new LinkedHashMap<>();
    private final Backoff backoff = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(15));
    private final Alarm retry;
    private final Consumer<List<Packet>> resend;
    private boolean retryDue;

    /** @param resend puts the packets, in this order, at the head of the queue */
    RefusedPackets(Clock clock, Consumer<List<Packet>> resend) {
        this.retry = new Alarm(clock, this::retry);
        this.resend = resend;
    }

    void add(Packet packet, String reason) {
        Topic topic = topics.computeIfAbsent(packet.topic(), first -> new Topic());
        topic.reason = reason;
        topic.waiting.add(packet);
        topic.trying = packet.equals(topic.trying) ? null : topic.trying;
        if (!retryDue) {
            retryDue = true;
            retry.after(backoff.next());
        }
    }

    /** Keeps the packet if an earlier one on its topic is waiting, and says whether it did. */
    boolean holdsBack(Packet packet) {
        Topic topic = topics.isEmpty() ? null : topics.get(packet.topic());
        return topic != null && !packet.equals(topic.trying) && topic.waiting.add(packet);
    }

    /** Why something waits, if anything does. */
    Optional<String> reason() {
        return topics.values().stream().findFirst().map(topic -> topic.reason);
    }

    /** The connection has ended. Returns all that waited. */
    List<Packet> end() {
        retry.cancel();
        List<Packet> all = topics.values().stream()
                .flatMap(topic -> topic.waiting.stream())
                .toList();
        topics.clear();
        return all;
    }

    private void retry() {
        retryDue = false;
        for (Topic topic : List.copyOf(topics.values())) {
            if (topic.trying == null && !topic.waiting.isEmpty()) {
                Packet first = topic.waiting.remove();
                topic.trying = first;
                if (!first.retried) {
                    first.retried = true;
                    first.taken.future().onComplete(done -> release(first));
                }
                resend.accept(List.of(first));
            }
        }
    }

    private void release(Packet first) {
        Topic topic = topics.remove(first.topic());
        if (topic != null) {
            backoff.reset();
            resend.accept(
                    topic.waiting.stream().sorted(topic.waiting.comparator()).toList());
        }
    }
}
