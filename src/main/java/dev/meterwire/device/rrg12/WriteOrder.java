package dev.meterwire.device.rrg12;

import dev.meterwire.event.Outcome;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Finds the order of a command's writes in which no step lets more gas through than the first state or the last. */
final class WriteOrder {
    /** One write: what it does to the flow, and the way to make it. */
    record Step(UnaryOperator<FlowState> effect, Supplier<Future<Outcome>> write) {}

    private WriteOrder() {}

    static FlowState after(FlowState start, List<Step> steps) {
        FlowState state = start;
        for (Step step : steps) {
            state = step.effect().apply(state);
        }
        return state;
    }

    /**
     * @param steps in an order that reaches the wanted state; it is kept where it is safe
     * @param gate the position that is written after them all
     */
    static Optional<List<Step>> find(FlowState start, List<Step> steps, Gate gate) {
        FlowState reached = after(start, steps);
        return search(
                start,
                steps,
                reached,
                state -> state.letsThroughAtMost(start) || state.letsThroughAtMost(reached.with(gate)));
    }

    private static Optional<List<Step>> search(
            FlowState state, List<Step> left, FlowState goal, Predicate<FlowState> safe) {
        if (left.isEmpty()) {
            return state.equals(goal) ? Optional.of(new ArrayList<>()) : Optional.empty();
        }
        for (Step step : left) {
            FlowState next = step.effect().apply(state);
            List<Step> others =
                    left.stream().filter(other -> !other.equals(step)).toList();
            Optional<List<Step>> rest = safe.test(next) ? search(next, others, goal, safe) : Optional.empty();
            if (rest.isPresent()) {
                rest.get().add(0, step);
                return rest;
            }
        }
        return Optional.empty();
    }
}
