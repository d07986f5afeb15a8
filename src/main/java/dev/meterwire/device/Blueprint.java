package dev.meterwire.device;

import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;

/** A driver factory for one configured device: a model together with that device's options. */
public interface Blueprint {
    /** Every point and action that any variant of the instrument has, with the ranges that the instrument takes. */
    Description catalogue();

    /** @param archivePosition that of the last stored archive record; empty if there is none */
    Driver newDriver(String archivePosition);

    /** What one poll usually takes of the line. */
    PollCost pollCost();

    /**
     * The rest that the instrument needs between the end of one exchange and its next request. The line keeps it across
     * jobs, and serves other devices meanwhile.
     */
    default Duration pause() {
        return Duration.ZERO;
    }

    /**
     * Completes the user's limits, where limiting one point must limit another. The keys are the names of points, or
     * {@code action.argument}.
     */
    default Map<String, Point> completeLimits(Map<String, Point> limited) {
        return limited;
    }

    /** @param bytes of all the requests and replies together */
    record PollCost(int exchanges, int bytes) {}

    static Blueprint of(Description catalogue, PollCost cost, Supplier<Driver> drivers) {
        return new Blueprint() {
            @Override
            public Description catalogue() {
                return catalogue;
            }

            @Override
            public Driver newDriver(String archivePosition) {
                return drivers.get();
            }

            @Override
            public PollCost pollCost() {
                return cost;
            }
        };
    }
}
