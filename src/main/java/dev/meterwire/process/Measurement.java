package dev.meterwire.process;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;

/**
 * What a mixer's components measure together.
 *
 * @param flows in the mixer's unit, without the negative drift of a zero
 * @param flowing false if they are only the drift of the zeros, or what dies away after a close, and so have no shares
 */
record Measurement(double[] flows, boolean flowing) {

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
                components.stream().anyMatch(ComponentView::isFlowing)));
    }

    double total() {
        return DoubleStream.of(flows).sum();
    }

    /** In per cent. */
    OptionalDouble share(int component) {
        return flowing ? OptionalDouble.of(100 * flows[component] / total()) : OptionalDouble.empty();
    }
}
