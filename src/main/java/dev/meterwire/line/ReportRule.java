package dev.meterwire.line;

import dev.meterwire.event.Value;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

/**
 * Publishing on change. A poll is compared with the last one published, so that a slow drift passes in the end.
 *
 * @param deadbands by point: a number must move by more than this
 * @param heartbeat the first poll after this long passes, changed or not
 */
public record ReportRule(Map<String, Double> deadbands, Duration heartbeat) {
    /** In a tenth, 0.4 - 0.3 is a little more than 0.1. */
    private static final double ROUNDING = 1e-9;

    /**
     * A reading that may not be published.
     *
     * @param at on the monotonic clock
     * @param forced passes whatever it holds: a read-back, or the first after an absence
     */
    record Sample(Map<String, Value> values, long ts, long at, boolean forced) {}

    /** A consumer of all polls that passes those worth publishing on, on the caller's thread. */
    Consumer<Sample> before(Consumer<Sample> publisher) {
        Sinks.Many<Sample> polls = Sinks.many().unicast().onBackpressureError();
        filter(polls.asFlux()).subscribe(publisher);
        return sample -> polls.emitNext(sample, Sinks.EmitFailureHandler.FAIL_FAST);
    }

    Flux<Sample> filter(Flux<Sample> polls) {
        return polls.distinctUntilChanged(Function.identity(), (published, next) -> !isNews(published, next));
    }

    private boolean isNews(Sample published, Sample next) {
        if (next.forced() || next.at() - published.at() >= heartbeat.toNanos()) {
            return true;
        }
        return next.values().entrySet().stream()
                .anyMatch(
                        point -> hasChanged(point.getKey(), published.values().get(point.getKey()), point.getValue()));
    }

    private boolean hasChanged(String point, @Nullable Value before, Value now) {
        if (before == null
                || before.quality() != now.quality()
                || before.number().isEmpty()
                || now.number().isEmpty()) {
            return !now.equals(before);
        }
        double moved = Math.abs(now.number().getAsDouble() - before.number().getAsDouble());
        return moved > deadbands.getOrDefault(point, 0.0) * (1 + ROUNDING);
    }
}
