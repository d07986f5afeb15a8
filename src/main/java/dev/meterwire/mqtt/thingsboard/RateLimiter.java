package dev.meterwire.mqtt.thingsboard;

import dev.meterwire.mqtt.RateLimit;
import dev.meterwire.mqtt.Session;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.TokenBucket;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

/** What the server lets this gateway send. It outlives connections, as the server's own count does. */
final class RateLimiter {
    /** The server's limit is on the whole packet. This leaves room for the topic, a device's name and brackets. */
    private static final int ENVELOPE = 1024;

    private static final int SMALLEST_ENVELOPE = 256;

    private final List<RateLimit> messageLimits;
    private final List<RateLimit> pointLimits;
    private final int maxPayload;
    private IntSupplier brokersRoom = () -> Integer.MAX_VALUE;
    private final Map<RateLimit, TokenBucket> messages = new HashMap<>();
    private final Map<RateLimit, TokenBucket> points = new HashMap<>();

    RateLimiter(List<RateLimit> messageLimits, List<RateLimit> pointLimits, int maxPayload) {
        this.messageLimits = messageLimits;
        this.pointLimits = pointLimits;
        this.maxPayload = maxPayload;
    }

    /** Starts counting, unless an earlier connection has. */
    void start(Session session, Clock clock) {
        brokersRoom =
                () -> Math.min(session.roomOn(OutgoingMessage.TELEMETRY), session.roomOn(OutgoingMessage.ATTRIBUTES));
        messageLimits.forEach(limit -> messages.computeIfAbsent(limit, first -> first.bucket(clock)));
        pointLimits.forEach(limit -> points.computeIfAbsent(limit, first -> first.bucket(clock)));
    }

    boolean isLimited() {
        return !messageLimits.isEmpty() || !pointLimits.isEmpty();
    }

    /** For the values of one message. */
    int mostBytes() {
        int limit = Math.min(maxPayload, brokersRoom.getAsInt());
        return limit - Math.min(ENVELOPE, Math.max(SMALLEST_ENVELOPE, limit / 4));
    }

    int mostPoints() {
        return pointLimits.stream().mapToInt(RateLimit::burst).min().orElse(Integer.MAX_VALUE);
    }

    /** How long until a message with that many data points may go. */
    Duration timeUntil(int dataPoints) {
        return Stream.concat(
                        messages.values().stream().map(bucket -> bucket.timeUntil(1)),
                        points.values().stream().map(bucket -> bucket.timeUntil(dataPoints)))
                .max(Comparator.naturalOrder())
                .orElse(Duration.ZERO);
    }

    void spend(int dataPoints) {
        messages.values().forEach(bucket -> bucket.take(1));
        points.values().forEach(bucket -> bucket.take(dataPoints));
    }
}
