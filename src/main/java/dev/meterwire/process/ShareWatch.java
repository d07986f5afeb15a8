package dev.meterwire.process;

import dev.meterwire.event.Value;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Words;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Notices when the measured mixture has strayed from the one asked for, for too long. */
final class ShareWatch {
    /** Flows lag behind their setpoints, so a recipe still counts for this long after another has replaced it. */
    private static final long SETTLING = Duration.ofSeconds(2).toNanos();

    /** Shares can be right while next to nothing flows, or far too much. */
    private static final double TOTAL_FACTOR = 2;

    private record Earlier(Recipe recipe, long replacedAt) {}

    private final MixerConfig config;
    private final Clock clock;
    private final Alarm tooLong;
    private final Deque<Earlier> earlier = new ArrayDeque<>();
    private Recipe asked;
    private @Nullable String deviation;

    /** @param strayed is told how */
    ShareWatch(Recipe first, Clock clock, Consumer<String> strayed) {
        this.config = first.mixer();
        this.clock = clock;
        this.asked = first;
        this.tooLong =
                new Alarm(clock, () -> strayed.accept(deviation + " for " + Words.duration(config.toleranceTime())));
    }

    void ask(Recipe next) {
        forgetSettled();
        earlier.add(new Earlier(asked, clock.nanos()));
        asked = next;
    }

    void observe(Measurement measured) {
        forgetSettled();
        String found = deviationIn(measured);
        if (found == null) {
            tooLong.cancel();
        } else if (deviation == null) {
            tooLong.after(config.toleranceTime());
        }
        deviation = found;
    }

    void stop() {
        tooLong.cancel();
    }

    private void forgetSettled() {
        earlier.removeIf(recipe -> clock.nanos() - recipe.replacedAt() > SETTLING);
    }

    private @Nullable String deviationIn(Measurement measured) {
        DoubleSummaryStatistics totals = recent(Recipe::total);
        for (int index = 0; index < config.components().size() && totals.getMin() > 0; index++) {
            MixerConfig.Component component = config.components().get(index);
            DoubleSummaryStatistics shares = recent(recipe -> recipe.share(component));
            double share = measured.share(index).orElse(0);
            // A trace gas would vanish within the tolerance, so half of its share is too much as well.
            double below = Math.min(config.tolerance(), shares.getMin() / 2);
            if (share < shares.getMin() - below || share > shares.getMax() + config.tolerance()) {
                return "%s strayed from its share of %s %% to %s %%"
                        .formatted(
                                component.device(),
                                Recipe.shown(asked.share(component)),
                                Value.format(Math.rint(share * 10) / 10));
            }
        }
        boolean inBounds = measured.total() >= totals.getMin() / TOTAL_FACTOR
                && (totals.getMax() == 0 || measured.total() <= totals.getMax() * TOTAL_FACTOR);
        return inBounds
                ? null
                : "the total strayed from " + Recipe.shown(asked.total()) + " to " + Recipe.shown(measured.total());
    }

    private DoubleSummaryStatistics recent(ToDoubleFunction<Recipe> quantity) {
        return Stream.concat(Stream.of(asked), earlier.stream().map(Earlier::recipe))
                .mapToDouble(quantity)
                .summaryStatistics();
    }
}
