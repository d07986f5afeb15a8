package dev.meterwire.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Takes out the samples in which a counter left its course and then came back to it. */
final class Glitches {
    private static final int LONGEST_SPIKE = 5;
    private static final int LONGEST_DIP = 5000;

    /** A counter comes back from a glitch in one step. One that was replaced passes its old value gradually. */
    private static final double IN_ONE_STEP = 0.9;

    /** A fall of no more than this share of the value is noise or a backward flow, and may be made up gradually. */
    private static final double SLIGHT = 0.01;

    private Glitches() {}

    static List<Sample> remove(List<Sample> samples, Consumer<Jump> found) {
        List<Sample> kept = new ArrayList<>();
        int at = 0;
        while (at < samples.size()) {
            Sample next = samples.get(at);
            if (!kept.isEmpty() && next.value() < kept.get(kept.size() - 1).value()) {
                Sample before = kept.get(kept.size() - 1);
                int spike = spikeStart(kept, next);
                int back = spike > 0 ? 0 : dipEnd(samples, at, before);
                if (spike > 0) {
                    found.accept(new Jump(Jump.Kind.SPIKE, kept.get(spike - 1), kept.get(spike), 0));
                    kept.subList(spike, kept.size()).clear();
                } else if (back > 0 || at == samples.size() - 1) {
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
        for (int start = kept.size() - 1; start > 0 && start >= kept.size() - LONGEST_SPIKE; start--) {
            double level = kept.get(start - 1).value();
            if (level <= next.value()) {
                double leap = kept.get(start).value() - level;
                return leap >= IN_ONE_STEP * fall && fall >= leap / 2 ? start : 0;
            }
        }
        return 0;
    }

    /** Where the counter is back at the value from which it fell; 0 if it does not come back. */
    private static int dipEnd(List<Sample> samples, int start, Sample before) {
        double fall = before.value() - samples.get(start).value();
        for (int end = start + 1; end < Math.min(samples.size(), start + LONGEST_DIP); end++) {
            if (samples.get(end).value() >= before.value()) {
                boolean atOnce = before.value() - samples.get(end - 1).value() >= IN_ONE_STEP * fall;
                return atOnce || fall <= SLIGHT * Math.abs(before.value()) ? end : 0;
            }
        }
        return 0;
    }
}
