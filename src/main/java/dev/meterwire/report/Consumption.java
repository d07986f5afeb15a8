package dev.meterwire.report;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Tells a counter's consumption from its jumps.
 *
 * <p>Glitches go first. Of the steps that are left, a rise is consumption unless it is far beyond the counter's usual
 * step and stands alone. A fall is a rollover if the use that it implies is believable, and otherwise a replacement.
 *
 * @param steps from each good sample to the next
 * @param jumps in the order of time
 */
record Consumption(List<Step> steps, List<Jump> jumps) {
    /** How many usual steps a rise may be, and how many where a jump is more likely: at a rollover, and out of zero. */
    private static final int LARGEST_RISE = 50;

    private static final int LARGEST_DOUBTFUL_RISE = 10;

    /** How many times the usual rate is believed while there were no samples. */
    private static final int RATE_IN_A_GAP = 5;

    /** A fall from this near the top to this near the bottom is a rollover, unless even a lone rise could not be so large. */
    private static final double SURE_ROLLOVER = 0.001;

    /** From this near, it is one unless the same use would be a leap anywhere else. */
    private static final double LIKELY_ROLLOVER = 0.01;

    /** Where a counter has risen only once, there is no usual step to compare with. */
    private static final double LARGEST_LONE_RISE = 1000;

    record Step(Sample from, Sample to, BigDecimal use) {}

    /** The rise between two samples that is usual while the counter runs, and the time that it takes. */
    private record UsualStep(double size, double millis) {
        private static final int MANY = 20;

        static UsualStep of(List<Sample> samples) {
            int[] rises = IntStream.range(1, samples.size())
                    .filter(at -> rise(samples, at) > 0)
                    .toArray();
            if (rises.length < 2) {
                return new UsualStep(Double.NaN, 1);
            }
            return new UsualStep(
                    usual(IntStream.of(rises).mapToDouble(at -> rise(samples, at))),
                    Math.max(1, usual(IntStream.of(rises).mapToDouble(at -> (double) millis(samples, at)))));
        }

        boolean isKnown() {
            return !Double.isNaN(size);
        }

        boolean allows(double rise, long elapsed, int steps) {
            return rise <= size * (steps + RATE_IN_A_GAP * elapsed / millis);
        }

        /** Of many, one near the top, since a meter idles more than it works. Of a few, any large one may be a jump. */
        private static double usual(DoubleStream numbers) {
            double[] sorted = numbers.sorted().toArray();
            return sorted[(int) ((sorted.length - 1) * (sorted.length >= MANY ? 0.9 : 0.5))];
        }

        private static long millis(List<Sample> samples, int at) {
            return samples.get(at).ts() - samples.get(at - 1).ts();
        }
    }

    /** @param span what the counter has counted when it rolls over; infinite if that is not known */
    static Consumption of(CounterSeries series, double span) {
        List<Jump> jumps = new ArrayList<>();
        List<Sample> good = Glitches.remove(series.samples(), jumps::add);
        UsualStep usual = UsualStep.of(Glitches.remove(series.uniform(), jump -> {}));
        List<Step> steps = new ArrayList<>();
        for (int at = 1; at < good.size(); at++) {
            Sample from = good.get(at - 1);
            Sample to = good.get(at);
            BigDecimal use = BigDecimal.valueOf(to.value()).subtract(BigDecimal.valueOf(from.value()));
            if (use.signum() < 0 && isRollover(from, to, span, usual)) {
                use = use.add(BigDecimal.valueOf(span));
                jumps.add(new Jump(Jump.Kind.ROLLOVER, from, to, use.doubleValue()));
            } else if (use.signum() < 0 || (use.signum() > 0 && isLeap(good, at, usual))) {
                use = BigDecimal.ZERO;
                jumps.add(new Jump(Jump.Kind.REPLACEMENT, from, to, 0));
            }
            steps.add(new Step(from, to, use));
        }
        jumps.sort(Comparator.comparingLong(jump -> jump.after().ts()));
        return new Consumption(steps, jumps);
    }

    private static boolean isRollover(Sample from, Sample to, double span, UsualStep usual) {
        double use = to.value() - from.value() + span;
        if (use <= 0 || use >= span / 2) {
            return false;
        }
        boolean likely = use <= LIKELY_ROLLOVER * span;
        return use <= Math.min(SURE_ROLLOVER * span, LARGEST_LONE_RISE)
                || (likely && !usual.isKnown())
                || usual.allows(use, to.ts() - from.ts(), likely ? LARGEST_RISE : LARGEST_DOUBTFUL_RISE);
    }

    private static boolean isLeap(List<Sample> samples, int at, UsualStep usual) {
        Sample from = samples.get(at - 1);
        double rise = rise(samples, at);
        if (!usual.isKnown()) {
            return rise > Math.max(LARGEST_LONE_RISE, Math.abs(from.value()));
        }
        long elapsed = samples.get(at).ts() - from.ts();
        // A burst of real use goes on for a few samples, and a replacement is one step.
        return !usual.allows(rise, elapsed, from.value() == 0 ? LARGEST_DOUBTFUL_RISE : LARGEST_RISE)
                && IntStream.rangeClosed(Math.max(1, at - 2), Math.min(samples.size() - 1, at + 2))
                        .noneMatch(near -> near != at && rise(samples, near) >= rise / LARGEST_DOUBTFUL_RISE);
    }

    private static double rise(List<Sample> samples, int at) {
        return samples.get(at).value() - samples.get(at - 1).value();
    }
}
