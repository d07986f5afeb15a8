package dev.meterwire.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Takes out the samples in which a counter left its course and then came back to it. */
final class Glitches {
    /** One that repeats counts once, since a register may be stuck at all ones for long. */
    private static final int MOST_VALUES_IN_A_SPIKE = 5;

    /** In samples. */
    private static final int LONGEST_GLITCH = 5000;

    /** A counter comes back from a glitch in one step. One that was replaced passes its old value gradually. */
    private static final double IN_ONE_STEP = 0.9;

    /** A fall of no more than this share of the value is noise or a backward flow, and may be made up gradually. */
    private static final double SLIGHT = 0.01;

    /** A counter that stands in for another rises at least so often, and its successor is so many times that use ahead. */
    private static final int FEWEST_COUNTS = 3;

    private static final int FAR_AHEAD = 3;

    private Glitches() {}

    static List<Sample> remove(List<Sample> samples, Consumer<Jump> found) {
        List<Sample> kept = new ArrayList<>();
        int at = 0;
        while (at < samples.size()) {
            Sample next = samples.get(at);
            if (!kept.isEmpty() && next.value() < kept.get(kept.size() - 1).value()) {
                Sample before = kept.get(kept.size() - 1);
                int spike = Math.max(spikeStart(kept, next), spikeStartBeforeDrop(kept, samples, at));
                if (spike > 0) {
                    found.accept(new Jump(Jump.Kind.SPIKE, kept.get(spike - 1), kept.get(spike), 0));
                    kept.subList(spike, kept.size()).clear();
                    continue;
                }
                int back = dipEnd(samples, at, before);
                if (back > 0 || at == samples.size() - 1) {
                    found.accept(new Jump(back > 0 ? Jump.Kind.DIP : Jump.Kind.OPEN, before, next, 0));
                    at = Math.max(back, at + 1);
                    continue;
                }
            }
            kept.add(next);
            at++;
        }
        return kept;
    }

    /** Where the spike began from which this sample has come back; 0 if it has not. */
    private static int spikeStart(List<Sample> kept, Sample next) {
        double fall = kept.get(kept.size() - 1).value() - next.value();
        if (next.value() == 0) {
            return 0;
        }
        int values = 0;
        for (int start = kept.size() - 1;
                start > Math.max(0, kept.size() - LONGEST_GLITCH) && values < MOST_VALUES_IN_A_SPIKE;
                start--) {
            double level = kept.get(start - 1).value();
            values += level == kept.get(start).value() ? 0 : 1;
            if (level <= next.value()) {
                double leap = kept.get(start).value() - level;
                return leap >= IN_ONE_STEP * fall && fall >= leap / 2 ? start : 0;
            }
        }
        return 0;
    }

    /** The same for a spike that ends in a drop to about zero, which is how a summary shows one of each. */
    private static int spikeStartBeforeDrop(List<Sample> kept, List<Sample> samples, int drop) {
        double low = samples.get(drop).value();
        int start = samples.subList(drop, Math.min(samples.size(), drop + MOST_VALUES_IN_A_SPIKE + 1)).stream()
                .filter(sample -> sample.value() > low)
                .findFirst()
                .filter(back -> back.value() < kept.get(kept.size() - 1).value())
                .map(back -> spikeStart(kept, back))
                .orElse(0);
        return start > 0 && low < (1 - IN_ONE_STEP) * kept.get(start - 1).value() ? start : 0;
    }

    /** Where the counter is back at the value from which it fell; 0 if it does not come back. */
    private static int dipEnd(List<Sample> samples, int start, Sample before) {
        double fall = before.value() - samples.get(start).value();
        for (int end = start + 1; end < Math.min(samples.size(), start + LONGEST_GLITCH); end++) {
            if (samples.get(end).value() >= before.value()) {
                boolean atOnce = before.value() - samples.get(end - 1).value() >= IN_ONE_STEP * fall;
                boolean standIn = isAnotherCounter(
                        samples.subList(start, end), samples.get(end).value() - before.value());
                return (atOnce && !standIn) || fall <= SLIGHT * Math.abs(before.value()) ? end : 0;
            }
        }
        return 0;
    }

    /** Whether the low samples counted on, and what came after them is too far ahead to be the first counter again. */
    private static boolean isAnotherCounter(List<Sample> low, double ahead) {
        long rises = IntStream.range(1, low.size())
                .filter(at -> low.get(at).value() > low.get(at - 1).value())
                .count();
        double counted = low.get(low.size() - 1).value() - low.get(0).value();
        return rises >= FEWEST_COUNTS && ahead > FAR_AHEAD * counted;
    }
}
