package dev.meterwire.process;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An alarm as it was configured.
 *
 * @param delay for how long the condition must last
 * @param tripsOnFault whether a point without a value, or an offline device, counts as the condition
 * @param holds by device, the values that are held while it is active; with any, it is an interlock
 */
public record AlarmConfig(
        String id,
        String device,
        Condition condition,
        Duration delay,
        boolean tripsOnFault,
        boolean latch,
        AlarmStatus.Severity severity,
        String message,
        Map<String, Map<String, Value>> holds) {

    /** What raises an alarm. */
    public sealed interface Condition {
        /** The point that it watches, if it watches one. */
        default @Nullable String point() {
            return null;
        }

        /** Such as "pressure is above 100". */
        String inWords();
    }

    /**
     * A number is beyond a bound. One that is not given is infinite.
     *
     * @param hysteresis how far it must come back inside before the alarm clears
     */
    public record Outside(String point, double below, double above, double hysteresis) implements Condition {
        boolean isMet(double value, boolean raised) {
            double margin = raised ? hysteresis : 0;
            return value > above - margin || value < below + margin;
        }

        @Override
        public String inWords() {
            List<String> bounds = new ArrayList<>();
            if (Double.isFinite(below)) {
                bounds.add("below " + Value.format(below));
            }
            if (Double.isFinite(above)) {
                bounds.add("above " + Value.format(above));
            }
            return point + " is " + String.join(" or ", bounds);
        }
    }

    public record Equal(String point, Value value) implements Condition {
        @Override
        public String inWords() {
            return point + " is " + value.display();
        }
    }

    public record Offline() implements Condition {
        @Override
        public String inWords() {
            return "it is offline";
        }
    }

    boolean isInterlock() {
        return !holds.isEmpty();
    }
}
