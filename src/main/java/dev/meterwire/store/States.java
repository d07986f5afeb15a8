package dev.meterwire.store;

import dev.meterwire.event.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Follows a device's states, which are its flags, choices and texts, through its polls. */
final class States {
    private final Map<String, Value> known = new LinkedHashMap<>();

    /** Takes a poll, and gives each state that it changes. A fault counts if the point has been seen to be a state. */
    void follow(Sample sample, Consumer<StateChange> changes) {
        for (int index = 0; index < sample.names().size(); index++) {
            String name = sample.names().get(index);
            Value value = sample.values().get(index);
            boolean isState = value instanceof Value.Flag
                    || value instanceof Value.Text
                    || (value instanceof Value.Fault && known.containsKey(name));
            if (isState && !value.equals(known.put(name, value))) {
                changes.accept(new StateChange(sample.ts(), name, value));
            }
        }
    }

    /** Forgets the points that the device no longer has. */
    void keepOnly(List<String> names) {
        known.keySet().retainAll(names);
    }

    /** All of them, as a poll at that time. */
    Sample snapshot(String device, long ts) {
        return Sample.of(device, 0, ts, known);
    }
}
