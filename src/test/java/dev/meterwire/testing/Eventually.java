package dev.meterwire.testing;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import org.awaitility.core.ConditionFactory;

/** Waiting for a condition, with a patience that only a hang exhausts. */
public final class Eventually {
    public static final Duration PATIENCE = Duration.ofSeconds(60);

    private Eventually() {}

    public static ConditionFactory eventually() {
        return await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .atMost(PATIENCE);
    }
}
