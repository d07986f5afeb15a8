package dev.meterwire.mqtt;

import dev.meterwire.event.Freshness;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Tells how long an incoming message may have been held up. A broker's packets arrive in order, so while something that
 * we sent is unanswered, whatever arrives may have been under way for just as long.
 */
final class StallDetector {
    /** A quiet link is pinged this often, or its stall would go unseen. */
    static final Duration PROBE = Duration.ofSeconds(3);

    private static final long NOTABLE = Duration.ofSeconds(3).toNanos();

    /** A wait this long, with the quiet time before it, could hide a stall as long as a command's life. */
    private static final long DOUBTFUL = Freshness.DEFAULT_LIFE.minus(PROBE).toNanos();

    /** A broker releases its queue a window at a time, and this is a small window. */
    private static final int WINDOW = 10;

    private static final int ROUNDS_FOR_ANY_MESSAGE = 3;
    private static final int MOST_ROUNDS = 200;

    private final Clock clock;
    private final Supplier<Future<Void>> ping;
    private final BooleanSupplier mustProbe;
    private final Alarm probe;
    /** When each request was sent that is newer than the newest answered one. */
    private final Deque<Long> waiting = new ArrayDeque<>();

    private long askedAt;
    private long answeredAt;
    /** A stall that is over, but behind which the broker may still have messages queued; zero if there is none. */
    private long aftermath;

    private int rounds;
    private int arrivals;
    private boolean stopped;

    /** @param mustProbe whether there is anything that a late command could harm */
    StallDetector(Clock clock, Supplier<Future<Void>> ping, BooleanSupplier mustProbe) {
        this.clock = clock;
        this.ping = ping;
        this.mustProbe = mustProbe;
        this.probe = new Alarm(clock, this::probe);
    }

    void start() {
        askedAt = clock.nanos();
        answeredAt = askedAt;
        probe.after(PROBE);
    }

    void stop() {
        stopped = true;
        probe.cancel();
    }

    /** Something was sent that the broker answers. */
    void asked(long at) {
        noteOversleep(at);
        waiting.add(at);
        askedAt = at;
    }

    void answered(long sentAt) {
        long stall = longestStall();
        while (!waiting.isEmpty() && waiting.getFirst() <= sentAt) {
            waiting.remove();
        }
        answeredAt = clock.nanos();
        linger(stall);
    }

    /** A message has arrived. Says how long it may have been under way. */
    Duration arrived() {
        noteOversleep(clock.nanos());
        arrivals++;
        return Duration.ofNanos(Math.max(aftermath, longestStall()));
    }

    /** The link may have stalled at any moment since the last answer, though it shows only with the next request. */
    private long longestStall() {
        if (waiting.isEmpty()) {
            return 0;
        }
        long unanswered = clock.nanos() - waiting.getFirst();
        long quietBefore = Math.min(PROBE.toNanos(), Math.max(0, waiting.getFirst() - answeredAt));
        return unanswered < DOUBTFUL ? unanswered : unanswered + quietBefore;
    }

    /** A probe that is long overdue means that this process was stopped, while messages waited in its socket. */
    private void noteOversleep(long now) {
        long overdue = now - askedAt - PROBE.toNanos();
        if (overdue > NOTABLE && waiting.isEmpty() && mustProbe.getAsBoolean()) {
            linger(overdue);
        }
    }

    private void linger(long stall) {
        if (stall > NOTABLE && stall > aftermath) {
            boolean running = aftermath > 0;
            aftermath = stall;
            rounds = 0;
            if (!running) {
                nextRound();
            }
        }
    }

    /** The ping follows our acknowledgements, so its answer follows the messages that those have released. */
    private void nextRound() {
        clock.after(Duration.ZERO, () -> {
            if (!stopped) {
                ping.get().onSuccess(answered -> roundEnded());
            }
        });
    }

    private void roundEnded() {
        rounds++;
        boolean more = arrivals >= (rounds < ROUNDS_FOR_ANY_MESSAGE ? 1 : WINDOW) && rounds < MOST_ROUNDS;
        arrivals = 0;
        if (more) {
            nextRound();
        } else {
            aftermath = 0;
        }
    }

    private void probe() {
        if (clock.nanos() - askedAt >= PROBE.toNanos()) {
            if (mustProbe.getAsBoolean()) {
                Future<Void> unused = ping.get();
            }
            askedAt = clock.nanos();
        }
        probe.at(askedAt + PROBE.toNanos());
    }
}
