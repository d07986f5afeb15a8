package dev.meterwire.command;

import static java.util.Objects.requireNonNullElse;

import dev.meterwire.event.Command;
import dev.meterwire.event.Freshness;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.runtime.WallClock;
import dev.meterwire.runtime.Words;
import java.time.Duration;
import java.time.Instant;

/** Decides whether a command is still fresh when it arrives, and how long it has left to reach the wire. */
final class FreshnessCheck {
    private static final Duration LONGEST_LIFE = Duration.ofDays(1);

    private FreshnessCheck() {}

    /**
     * @param now the gateway's clock, in epoch milliseconds
     * @throws Rejection if the command is stale, or cannot be known to be fresh
     */
    static Duration lifeLeft(Command command, long now) {
        Freshness known = command.freshness();
        Long expires = command.expires();
        Freshness.Stamp stamp = known.stamp();
        if (known.publishedRetained()) {
            throw new Rejection(
                    Reason.RETAINED,
                    "this was published with the retain flag, so it may be an old one; publish commands without it");
        }
        boolean dated = expires != null || stamp != null;
        if (dated && !WallClock.isSet(now)) {
            throw new Rejection(
                    Reason.PRECONDITION,
                    "the gateway's clock is not set (it shows " + time(now)
                            + "), so the time in this command cannot be checked");
        }
        if (known.needsTime() && !dated && known.life() == null) {
            throw new Rejection(
                    Reason.PRECONDITION,
                    "this broker has 'commands: expiring', so a command needs 'expires' or another time");
        }
        if (stamp != null && stamp.isTooOldAt(now)) {
            throw new Rejection(
                    Reason.EXPIRED,
                    "it is stamped %s and the gateway's clock shows %s, which is more than max_command_age (%s) later"
                            .formatted(time(stamp.sentAt()), time(now), Words.duration(stamp.maxAge())));
        }
        Duration left = LONGEST_LIFE;
        if (expires != null) {
            if (expires <= now) {
                throw new Rejection(
                        Reason.EXPIRED, "it expired at " + time(expires) + "; the gateway's clock shows " + time(now));
            }
            left = shorter(left, Duration.ofMillis(expires - now));
        }
        // A deadline on the wall clock holds whatever happened on the way; a life that counts from now does not.
        return expires == null || known.life() != null ? shorter(left, afterDelay(known)) : left;
    }

    private static Duration afterDelay(Freshness known) {
        Duration life = requireNonNullElse(known.life(), Freshness.DEFAULT_LIFE);
        if (life.isNegative() || life.isZero()) {
            throw new Rejection(Reason.EXPIRED, "it had expired when it arrived");
        }
        if (known.delay().compareTo(life) >= 0) {
            throw new Rejection(
                    Reason.EXPIRED,
                    "%s, so it may be older than its life of %s; send it again if it is still wanted"
                            .formatted(known.delayCause(), Words.duration(life)));
        }
        return life.minus(known.delay());
    }

    private static Duration shorter(Duration one, Duration other) {
        return one.compareTo(other) < 0 ? one : other;
    }

    private static Instant time(long epochMillis) {
        return Instant.ofEpochMilli(epochMillis);
    }
}
