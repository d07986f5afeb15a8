package dev.meterwire.process;

import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a mixer has been asked for so far.
 *
 * @param values {@code total_rate} and the shares, as far as they have been given
 */
record Recipe(MixerConfig mixer, Map<String, Value> values) {
    /** Three times 33.33 is a whole. */
    private static final double SUM_TOLERANCE = 0.011;

    private static final double ROUNDING = 1e-9;

    /**
     * The recipe with a command's values in it.
     *
     * @throws Rejection if the shares do not add up, or a component cannot give its part
     */
    Recipe with(Map<String, Value> changes) {
        Map<String, Value> all = new LinkedHashMap<>(values);
        all.putAll(changes);
        all.remove(MixerConfig.GATE);
        Recipe next = new Recipe(mixer, all);
        next.checkShares();
        if (next.missing().isEmpty()) {
            next.checkFlows();
        }
        return next;
    }

    /** The points that must still be given before it can run. */
    List<String> missing() {
        return Stream.concat(
                        Stream.of(MixerConfig.TOTAL_RATE),
                        mixer.components().stream().map(MixerConfig.Component::share))
                .filter(point -> !values.containsKey(point))
                .toList();
    }

    double total() {
        return number(MixerConfig.TOTAL_RATE);
    }

    double share(MixerConfig.Component component) {
        return number(component.share());
    }

    /** Of each component, in the mixer's unit. */
    double[] flows() {
        return mixer.components().stream()
                .mapToDouble(component -> total() * share(component) / 100)
                .toArray();
    }

    private double number(String point) {
        return values.getOrDefault(point, Value.of(0)).number().orElseThrow();
    }

    private void checkShares() {
        List<String> absent = missing().stream()
                .filter(point -> !point.equals(MixerConfig.TOTAL_RATE))
                .toList();
        if (absent.size() == mixer.components().size()) {
            return;
        }
        if (!absent.isEmpty()) {
            throw new Rejection(
                    Reason.OUT_OF_RANGE,
                    "the shares must add up to 100; give " + String.join(" and ", absent) + " too");
        }
        double sum = mixer.components().stream().mapToDouble(this::share).sum();
        if (Math.abs(sum - 100) > SUM_TOLERANCE) {
            throw new Rejection(
                    Reason.OUT_OF_RANGE,
                    "the shares would add up to " + shown(sum) + ", not 100; change them together, in one command");
        }
    }

    private void checkFlows() {
        for (MixerConfig.Component component : mixer.components()) {
            double flow = total() * share(component) / 100;
            if (flow > 0
                    && (flow < component.lowest() * (1 - ROUNDING) || flow > component.highest() * (1 + ROUNDING))) {
                throw new Rejection(
                        Reason.OUT_OF_RANGE,
                        "%s would need %s %s, but takes %s; with these shares %s"
                                .formatted(
                                        component.device(),
                                        shown(flow / component.toMixerUnit()),
                                        component.rate().unit(),
                                        component.rate().rangeInWords(),
                                        fittingTotals()));
            }
        }
    }

    private String fittingTotals() {
        Point total = mixer.point(MixerConfig.TOTAL_RATE);
        double least = total.min();
        double most = total.max();
        for (MixerConfig.Component component : mixer.components()) {
            if (share(component) > 0) {
                least = Math.max(least, 100 * component.lowest() / share(component));
                most = Math.min(most, 100 * component.highest() / share(component));
            }
        }
        // Rounded inwards, so that the total which is named does fit.
        return least > most
                ? "no total_rate fits"
                : "total_rate can be "
                        + total.range(
                                        rounded(least * (1 - ROUNDING / 2), RoundingMode.CEILING),
                                        rounded(most * (1 + ROUNDING / 2), RoundingMode.FLOOR))
                                .rangeInWords();
    }

    static double rounded(double number, RoundingMode mode) {
        return BigDecimal.valueOf(number).round(new MathContext(6, mode)).doubleValue();
    }

    static String shown(double number) {
        return Value.format(rounded(number, RoundingMode.HALF_EVEN));
    }
}
