package dev.meterwire.device.rrg12;

import dev.meterwire.runtime.FlowUnit;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * What the configuration says of one controller.
 *
 * @param scale for the gas that flows, so with the gas factor applied
 */
record Options(@Nullable FullScale scale, OptionalDouble gasFactor, boolean totalize) {
    private static final Key<FullScale> FULL_SCALE = Key.of(
            "full_scale",
            ValueType.text(FullScale::read),
            "What 100 % is, from the label: `500 sccm`, `0.9 l/h`, `100 kPa`. It adds `flow_rate` and `setpoint_rate` in that unit, which are null while `controls` is the other quantity.");
    private static final Key<Double> GAS_FACTOR = Key.of(
                    "gas_factor",
                    ValueType.number().readBy(Options::gasFactor),
                    "The flow of the gas in use for each unit that the controller shows, if it was calibrated on another gas. It scales rates and totals.")
            .whenAbsent("1");
    private static final Key<Boolean> TOTALIZE = Key.of(
                    "totalize", ValueType.flag(), "Whether the flow is added up in `total`.")
            .orElse("false");

    static final List<Key<?>> KEYS = List.of(FULL_SCALE, GAS_FACTOR, TOTALIZE);

    static Options read(Section device) {
        Optional<FullScale> label = FULL_SCALE.find(device);
        Optional<Double> factor = GAS_FACTOR.find(device);
        if (factor.isPresent() && label.filter(scale -> !scale.isPressure()).isEmpty()) {
            throw GAS_FACTOR
                    .node(device)
                    .error("it scales rates, so it needs a 'full_scale' that is a flow, like 500 sccm");
        }
        if (TOTALIZE.get(device) && label.flatMap(FullScale::flowUnit).isEmpty()) {
            throw TOTALIZE.node(device)
                    .error("it needs a 'full_scale' in a unit of flow, like sccm, slm, ml/min, l/h or m3/h");
        }
        return new Options(
                label.map(scale -> scale.times(factor.orElse(1.0))).orElse(null),
                factor.map(OptionalDouble::of).orElse(OptionalDouble.empty()),
                TOTALIZE.get(device));
    }

    /** Empty unless volumes can be worked out. */
    Optional<FlowUnit> flowUnit() {
        return Optional.ofNullable(scale).flatMap(FullScale::flowUnit);
    }

    private static double gasFactor(Node node) {
        if (node.number() < 0.01 || node.number() > 100) {
            throw node.expected("a ratio from 0.01 to 100, like 1.45");
        }
        return node.number();
    }
}
