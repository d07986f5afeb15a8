package dev.meterwire.event;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a command's age, besides its own {@code expires}. Whoever takes a command in adds what it knows,
 * and the dispatcher judges it.
 *
 * @param stamp when its sender says that it was sent; null if it does not say, or that is not checked
 * @param life how long it may live from its arrival, which needs no common clock; null if it was not given
 * @param delay the longest that it may have been held up on its way
 * @param delayCause what may have held it up, such as "the link had stalled for 12.4 s"
 * @param needsTime whether it is refused unless it carries a time
 * @param publishedRetained whether it was published with the retain flag, so that a bridge may be repeating it
 */
public record Freshness(
        @Nullable Stamp stamp,
        @Nullable Duration life,
        Duration delay,
        String delayCause,
        boolean needsTime,
        boolean publishedRetained) {

    /** The life of a command that names none. */
    public static final Duration DEFAULT_LIFE = Duration.ofSeconds(5);

    /** Nothing speaks against the command. */
    public static final Freshness JUST_SENT = new Freshness(null, null, Duration.ZERO, "", false, false);

    /** @param sentAt in epoch milliseconds, by the sender's clock */
    public record Stamp(long sentAt, Duration maxAge) {
        public boolean isTooOldAt(long epochMillis) {
            return sentAt < epochMillis - maxAge.toMillis();
        }
    }

    public Freshness stamped(@Nullable Stamp sent) {
        return new Freshness(sent, life, delay, delayCause, needsTime, publishedRetained);
    }

    public Freshness living(@Nullable Duration fromArrival) {
        return new Freshness(stamp, fromArrival, delay, delayCause, needsTime, publishedRetained);
    }

    /** Of several possible delays, the longest counts. */
    public Freshness delayed(Duration by, String cause) {
        return by.compareTo(delay) > 0 ? new Freshness(stamp, life, by, cause, needsTime, publishedRetained) : this;
    }

    public Freshness needingTime(boolean needed) {
        return new Freshness(stamp, life, delay, delayCause, needed, publishedRetained);
    }

    public Freshness retained(boolean flagged) {
        return new Freshness(stamp, life, delay, delayCause, needsTime, flagged);
    }
}
