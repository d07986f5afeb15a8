package dev.meterwire.device.rrg12;

import dev.meterwire.event.Keyword;
import dev.meterwire.event.Value;
import java.util.Map;
import java.util.OptionalDouble;

/** What a controller's readings show of its latest dose, and what that dose has taught. */
final class DoseProgress {
    enum State implements Keyword {
        IDLE,
        RUNNING,
        DONE,
        FAILED
    }

    private State state = State.IDLE;
    private double volume;
    private double delivered;
    private OptionalDouble closingLag = OptionalDouble.empty();

    State state() {
        return state;
    }

    void begin(double asked) {
        state = State.RUNNING;
        volume = asked;
        delivered = 0;
    }

    void update(State now, double soFar) {
        state = now;
        delivered = soFar;
    }

    /** For how many seconds the full flow in effect went on after the last close. */
    OptionalDouble closingLag() {
        return closingLag;
    }

    void learnClosingLag(double seconds) {
        closingLag = OptionalDouble.of(seconds);
    }

    void addTo(Map<String, Value> reading) {
        reading.put(Points.DOSE_STATE, Value.of(state.keyword()));
        reading.put(Points.DOSE_VOLUME, Value.of(volume));
        reading.put(Points.DOSE_DELIVERED, Value.of(delivered));
    }
}
