package dev.meterwire.mqtt.thingsboard;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/**
 * The points of one device that were not good when they were last read. The server goes on showing a faulty point's last
 * number, so a reading that lacks the point must not clear its fault.
 */
final class PointQualities {
    private final Map<String, Quality> notGood = new LinkedHashMap<>();

    /** Takes in the values of the next reading, and returns all points that are not good now. */
    Map<String, Quality> after(Map<String, Value> values) {
        values.forEach((point, value) -> {
            if (value.quality() == Quality.GOOD) {
                notGood.remove(point);
            } else {
                notGood.put(point, value.quality());
            }
        });
        return new LinkedHashMap<>(notGood);
    }

    /** A point that a reload has removed is never read again. */
    void keepOnly(Predicate<String> exists) {
        notGood.keySet().removeIf(exists.negate());
    }
}
