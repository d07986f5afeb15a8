package dev.meterwire.process;

import dev.meterwire.event.Point;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Orders the writes that take a mixture from one set of flows to another, so that no step between breaks a limit on a
 * share. Where no controller can go all the way at once, they take turns going as far as the limits let them.
 */
final class ChangePlanner {
    /** One write. The flow is in the mixer's unit, and 0 closes the gate. */
    record Step(int component, double flow) {}

    private static final int MOST_STEPS = 48;

    /** As a fraction of the total: what the controllers' resolution hides anyway. */
    private static final double SLACK = 5e-5;

    /** A bound on one share, as a fraction. The sign is 1 for a maximum and -1 for a minimum. */
    private record Limit(int component, double share, int sign) {
        /** Linear in the flows, and above 0 where the limit is broken by more than the slack. */
        double excess(double[] flows, double slack) {
            double total = DoubleStream.of(flows).sum();
            return sign * (flows[component] - share * total) - slack * total;
        }
    }

    private final List<MixerConfig.Component> components;
    private final List<Limit> limits = new ArrayList<>();
    private final double[] highestShares;

    ChangePlanner(MixerConfig mixer) {
        components = mixer.components();
        highestShares = new double[components.size()];
        for (int index = 0; index < components.size(); index++) {
            Point share = mixer.point(components.get(index).share());
            highestShares[index] = share.max();
            limits.add(new Limit(index, share.max() / 100, 1));
            limits.add(new Limit(index, share.min() / 100, -1));
        }
    }

    /** Empty if there is no such order. */
    Optional<List<Step>> plan(double[] from, double[] to) {
        List<Step> steps = new ArrayList<>();
        double[] flows = from;
        while (!Arrays.equals(flows, to)) {
            Optional<Step> next = next(flows, to);
            if (next.isEmpty() || steps.size() == MOST_STEPS) {
                return Optional.empty();
            }
            steps.add(next.get());
            flows = after(flows, next.get());
        }
        return Optional.of(steps);
    }

    private Optional<Step> next(double[] flows, double[] to) {
        List<Step> whole = IntStream.range(0, to.length)
                .filter(index -> flows[index] != to[index])
                .mapToObj(index -> new Step(index, to[index]))
                .toList();
        if (DoubleStream.of(flows).sum() == 0) {
            // One gas must flow alone first: that which is limited least.
            return whole.stream()
                    .max(Comparator.<Step>comparingDouble(step -> highestShares[step.component()])
                            .thenComparingDouble(Step::flow));
        }
        // A limit that is broken already, as a minimum is while the first gas flows alone, binds once it is met.
        List<Limit> binding =
                limits.stream().filter(limit -> limit.excess(flows, SLACK) <= 0).toList();
        return whole.stream()
                .filter(step -> binding.stream().allMatch(limit -> limit.excess(after(flows, step), SLACK) <= 0))
                .min(Comparator.comparingDouble(step -> excess(after(flows, step))))
                .or(() -> whole.stream()
                        .map(step -> partOf(step, flows, binding))
                        .filter(step ->
                                step.flow() >= components.get(step.component()).lowest()
                                        && step.flow() != flows[step.component()])
                        .max(Comparator.comparingDouble(step -> Math.abs(step.flow() - flows[step.component()]))));
    }

    /** The step, cut short where it meets the first limit. */
    private static Step partOf(Step step, double[] flows, List<Limit> binding) {
        double part = 1;
        for (Limit limit : binding) {
            double before = limit.excess(flows, 0);
            double then = limit.excess(after(flows, step), 0);
            part = then > 0 && then > before ? Math.min(part, Math.max(0, -before / (then - before))) : part;
        }
        return new Step(step.component(), flows[step.component()] + part * (step.flow() - flows[step.component()]));
    }

    private double excess(double[] flows) {
        double total = DoubleStream.of(flows).sum();
        return total == 0
                ? 0
                : limits.stream()
                                .mapToDouble(limit -> Math.max(0, limit.excess(flows, SLACK)))
                                .sum()
                        / total;
    }

    private static double[] after(double[] flows, Step step) {
        double[] next = flows.clone();
        next[step.component()] = step.flow();
        return next;
    }
}
