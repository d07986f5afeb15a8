package dev.meterwire.process;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;

/**
 * What a mixer's components measure together.
 *
 * @param flows in the mixer's unit, without the negative drift of a zero
 * @param noise a total up to this is only the drift of the zeros, and has no shares
 */
record Measurement(double[] flows, double noise) {
    private static final double ZERO_DRIFT = 0.002;

    /** Empty unless every component measures its flow. */
    static Optional<Measurement> of(List<ComponentView> components) {
        if (components.stream().anyMatch(component -> component.measuredFlow().isEmpty())) {
            return Optional.empty();
        }
        return Optional.of(new Measurement(
                components.stream()
                        .mapToDouble(component ->
                                Math.max(0, component.measuredFlow().orElseThrow()))
                        .toArray(),
                ZERO_DRIFT
                        * components.stream()
                                .mapToDouble(component -> component.config.highest())
                                .min()
                                .orElseThrow()));
    }

    double total() {
        return DoubleStream.of(flows).sum();
    }

    /** In per cent. */
    OptionalDouble share(int component) {
        return total() > noise ? OptionalDouble.of(100 * flows[component] / total()) : OptionalDouble.empty();
    }
}
