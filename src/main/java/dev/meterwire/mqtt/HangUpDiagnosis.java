package dev.meterwire.mqtt;

import dev.meterwire.runtime.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the message on which a broker hangs up, which is all that MQTT 3.1.1 lets it do about one that it does not take.
 *
 * <p>Whatever was unanswered at a hang-up is a suspect, and the next connection sends each suspect alone. A message is
 * blamed only if it draws the hang-up on several connections in a row, each of which took other messages, and was first
 * kept open for twice as long as the one before had lasted. A link that merely fails does not do that.
 */
final class HangUpDiagnosis {
    private static final int STRIKES = 3;
    private static final int MOST_TOPICS = 4096;

    /** No broker is thought to refuse a smaller message for its size. */
    private static final int SMALLEST_LIMIT = 512;

    private static final long SHORTEST_WAIT = Duration.ofMillis(700).toNanos();
    private static final long LONGEST_WAIT = Duration.ofMinutes(1).toNanos();
    private static final long FIRST_VERDICT = Duration.ofMinutes(2).toNanos();
    private static final long LONGEST_VERDICT = Duration.ofHours(1).toNanos();

    /** The broker hangs up on this topic: on any message, or on those of this size and more. It is tried again later. */
    private record Verdict(boolean forSize, int size, long span, long until) {}

    /** The hang-ups in a row that one topic has drawn, and how long the last of those connections lasted. */
    private record Strikes(String topic, int size, int count, long lasted) {}

    private final Clock clock;
    /** The largest unanswered size on each topic. */
    private final Map<String, Integer> suspects = new HashMap<>();
    /** The largest size that this connection has had taken on each topic. */
    private final Map<String, Integer> taken = new HashMap<>();

    private final Map<String, Verdict> verdicts = new HashMap<>();
    private @Nullable Strikes strikes;
    private long connectedAt;
    private int largestTaken;
    private int smallestTooLarge = Integer.MAX_VALUE;

    HangUpDiagnosis(Clock clock) {
        this.clock = clock;
    }

    void connected() {
        connectedAt = clock.nanos();
        taken.clear();
        // A broker whose limit was raised meanwhile gets whole messages again.
        if (verdicts.values().stream()
                .noneMatch(verdict -> verdict.forSize() && connectedAt < verdict.until() + LONGEST_VERDICT)) {
            smallestTooLarge = Integer.MAX_VALUE;
        }
    }

    void taken(Packet packet) {
        String topic = packet.topic();
        if (isProven(packet)) {
            return;
        }
        if (taken.size() < MOST_TOPICS || taken.containsKey(topic)) {
            taken.put(topic, packet.size);
        }
        largestTaken = Math.max(largestTaken, packet.size);
        suspects.computeIfPresent(topic, (same, size) -> size <= packet.size ? null : size);
        verdicts.computeIfPresent(
                topic, (same, verdict) -> verdict.forSize() && verdict.size() > packet.size ? verdict : null);
        if (strikes != null && strikes.topic().equals(topic) && strikes.size() <= packet.size) {
            strikes = null;
        }
    }

    /** Whether it must be sent alone, so that a hang-up can be laid to it. */
    boolean isSuspect(Packet packet) {
        if (suspects.isEmpty() && verdicts.isEmpty()) {
            return false;
        }
        return (suspects.containsKey(packet.topic()) || verdicts.containsKey(packet.topic())) && !isProven(packet);
    }

    /** How long the connection must still prove itself before that suspect is sent. */
    Duration waitBefore(Packet suspect) {
        boolean struck = strikes != null && strikes.topic().equals(suspect.topic());
        long age =
                strikes != null && struck ? Math.min(LONGEST_WAIT, Math.max(SHORTEST_WAIT, 2 * strikes.lasted())) : 0;
        return Duration.ofNanos(Math.max(0, connectedAt + age - clock.nanos()));
    }

    /**
     * The connection has ended in some other way than by a hang-up on a suspect.
     *
     * @param unanswered empty unless the broker closed it
     */
    void ended(Collection<Packet> unanswered) {
        strikes = null;
        if (clock.nanos() - connectedAt > LONGEST_WAIT || suspects.size() > MOST_TOPICS) {
            suspects.clear();
        }
        unanswered.stream()
                .filter(packet -> !isProven(packet))
                .forEach(packet -> suspects.merge(packet.topic(), packet.size, Math::max));
    }

    /** The broker hung up while only this suspect was under way. Returns what to tell the user, unless that proves nothing. */
    Optional<String> struck(Packet suspect) {
        if (taken.isEmpty()) {
            strikes = null;
            return Optional.empty();
        }
        String topic = suspect.topic();
        boolean again = strikes != null && strikes.topic().equals(topic);
        // Where the broker is known to hang up on such messages, less proof is needed.
        int before = strikes != null && again
                ? strikes.count()
                : verdicts.containsKey(topic) || smallestTooLarge < Integer.MAX_VALUE ? 1 : 0;
        strikes = new Strikes(topic, suspect.size, before + 1, clock.nanos() - connectedAt);
        if (before + 1 < STRIKES) {
            return Optional.of("the broker closed the connection after " + suspect.describe());
        }
        strikes = null;
        return Optional.of("the broker hangs up on " + suspect.describe()
                + (blame(suspect)
                        ? ", which is too large for it; such messages are now shortened or set aside. Raise its limit, or set max_payload"
                        : "; that topic is now left alone for a while. Check its access rules"));
    }

    /** An MQTT 5 broker has said so itself, which needs no more proof. */
    void toldTooLarge(Packet packet) {
        convict(packet, true);
    }

    /** An MQTT 5 broker has refused the packet, and hung up straight afterwards. */
    void toldForbidden(Packet packet) {
        convict(packet, false);
    }

    boolean isTooLarge(String topic, int size) {
        Verdict verdict = verdictOn(topic);
        return verdict != null && verdict.forSize() && size >= verdict.size();
    }

    boolean isForbidden(String topic) {
        Verdict verdict = verdictOn(topic);
        return verdict != null && !verdict.forSize();
    }

    /** Half of what is known to be too large, so that a few steps find a size that passes. */
    int likelyLimit(String topic) {
        if (smallestTooLarge == Integer.MAX_VALUE) {
            return Integer.MAX_VALUE;
        }
        int guess = Math.max(SMALLEST_LIMIT - 1, Math.max(largestTaken, smallestTooLarge / 2));
        Verdict verdict = verdictOn(topic);
        return verdict != null && verdict.forSize() ? Math.min(guess, verdict.size() - 1) : guess;
    }

    /** Says whether its size is blamed. That can cost a record, so any sign of access rules speaks against it. */
    private boolean blame(Packet packet) {
        boolean forSize = packet.size >= SMALLEST_LIMIT
                && packet.size > largestOnThisConnection()
                && (taken.containsKey(packet.topic())
                        || verdicts.values().stream().allMatch(Verdict::forSize));
        convict(packet, forSize);
        return forSize;
    }

    private void convict(Packet packet, boolean forSize) {
        if (forSize) {
            smallestTooLarge = Math.min(smallestTooLarge, packet.size);
            // The limit may have been lowered since an earlier connection.
            largestTaken = largestTaken < packet.size ? largestTaken : largestOnThisConnection();
        }
        if (verdicts.size() >= MOST_TOPICS) {
            verdicts.clear();
        }
        Verdict earlier = verdicts.get(packet.topic());
        long span = forSize
                ? LONGEST_VERDICT
                : earlier == null ? FIRST_VERDICT : Math.min(LONGEST_VERDICT, 2 * earlier.span());
        verdicts.put(packet.topic(), new Verdict(forSize, packet.size, span, clock.nanos() + span));
    }

    private int largestOnThisConnection() {
        return taken.values().stream().max(Integer::compare).orElse(0);
    }

    private boolean isProven(Packet packet) {
        return taken.getOrDefault(packet.topic(), 0) >= packet.size;
    }

    private @Nullable Verdict verdictOn(String topic) {
        Verdict verdict = verdicts.isEmpty() ? null : verdicts.get(topic);
        return verdict != null && clock.nanos() < verdict.until() ? verdict : null;
    }
}
