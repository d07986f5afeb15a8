package dev.meterwire.web;

import dev.meterwire.runtime.Clock;
import java.time.Duration;
import reactor.core.Disposable;

/**
 * Holds back the answer to a wrong token, and for longer the more of them arrive. It never locks anyone out, since a
 * guesser could then keep the operator from closing a gate. For the event loop.
 */
final class WrongTokenDelay {
    private static final Duration SHORTEST = Duration.ofSeconds(1);
    private static final Duration LONGEST = Duration.ofSeconds(10);
    private static final Duration BETWEEN_ANSWERS = Duration.ofMillis(250);

    private final Clock clock;
    private long lastAnswerAt;

    WrongTokenDelay(Clock clock) {
        this.clock = clock;
        this.lastAnswerAt = clock.nanos();
    }

    Disposable schedule(Runnable answer) {
        long now = clock.nanos();
        long queued = lastAnswerAt + BETWEEN_ANSWERS.toNanos() - now;
        lastAnswerAt = now + Math.min(LONGEST.toNanos(), Math.max(SHORTEST.toNanos(), queued));
        return clock.at(lastAnswerAt, answer);
    }
}
