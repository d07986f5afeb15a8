package dev.meterwire.command;

import dev.meterwire.event.Dispatch;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Gate closes that arrived while a reload was replacing their line. Each waits for the line, for a limited time. */
final class WaitingStops {
    static final Duration LONGEST_WAIT = Duration.ofSeconds(15);
    static final int MOST_PER_DEVICE = 128;

    private static final Duration RETRY = Duration.ofMillis(50);

    private record Stop(Dispatch dispatch, long until) {}

    private final Clock clock;
    private final Predicate<Dispatch> send;
    private final Consumer<Dispatch> giveUp;
    private final Alarm later;
    private final List<Stop> stops = new ArrayList<>();

    /** @param send passes a stop to its line, and says whether the line was there */
    WaitingStops(Clock clock, Predicate<Dispatch> send, Consumer<Dispatch> giveUp) {
        this.clock = clock;
        this.send = send;
        this.giveUp = giveUp;
        this.later = new Alarm(clock, this::retry);
    }

    void add(Dispatch dispatch) {
        String device = dispatch.command().device();
        if (stops.stream()
                        .filter(stop -> stop.dispatch().command().device().equals(device))
                        .count()
                >= MOST_PER_DEVICE) {
            giveUp.accept(dispatch);
            return;
        }
        stops.add(new Stop(dispatch, clock.nanos() + LONGEST_WAIT.toNanos()));
        later.after(RETRY);
    }

    /** Sends those whose line is back. */
    void retry() {
        if (stops.isEmpty()) {
            return;
        }
        List<Stop> waiting = List.copyOf(stops);
        stops.clear();
        for (Stop stop : waiting) {
            if (send.test(stop.dispatch())) {
                continue;
            }
            if (clock.nanos() - stop.until() < 0) {
                stops.add(stop);
            } else {
                giveUp.accept(stop.dispatch());
            }
        }
        if (!stops.isEmpty()) {
            later.after(RETRY);
        }
    }
}
