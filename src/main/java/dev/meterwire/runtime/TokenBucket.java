package dev.meterwire.runtime;

import java.time.Duration;

/** A rate limit that allows a burst. */
public final class TokenBucket {
    private final double perNano;
    private final double burst;
    private final Clock clock;
    private double tokens;
    private long filledAt;

    public TokenBucket(double perSecond, double burst, Clock clock) {
        this.perNano = perSecond / 1e9;
        this.burst = burst;
        this.clock = clock;
        this.tokens = burst;
        this.filledAt = clock.nanos();
    }

    /** Takes as many of the wanted tokens as there are, and says how many that was. */
    public int take(int wanted) {
        refill();
        int taken = (int) Math.min(wanted, tokens);
        tokens -= taken;
        return taken;
    }

    /** Adds tokens beyond those that time brings. */
    public void credit(int extra) {
        tokens = Math.min(burst, tokens + extra);
    }

    /** How long until that many tokens, or a full burst, can be taken. */
    public Duration timeUntil(int wanted) {
        refill();
        return Duration.ofNanos((long) Math.ceil(Math.max(0, Math.min(wanted, burst) - tokens) / perNano));
    }

    private void refill() {
        long now = clock.nanos();
        tokens = Math.min(burst, tokens + (now - filledAt) * perNano);
        filledAt = now;
    }
}
