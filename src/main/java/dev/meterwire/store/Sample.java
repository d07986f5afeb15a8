package dev.meterwire.store;

import dev.meterwire.event.HeldBackPoll;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * One poll of a device, in the form that the journal and the history keep.
 *
 * @param seq the reading's; {@link #HELD_BACK} for a poll that a report rule kept from becoming one
 * @param values in the order of the names
 */
record Sample(String device, long seq, long ts, List<String> names, List<Value> values) {
    static final long HELD_BACK = -1;

    static Sample of(Reading reading) {
        return of(reading.device(), reading.seq(), reading.ts(), reading.values());
    }

    static Sample of(HeldBackPoll poll) {
        return of(poll.device(), HELD_BACK, poll.ts(), poll.values());
    }

    static Sample of(String device, long seq, long ts, Map<String, Value> values) {
        return new Sample(device, seq, ts, new ArrayList<>(values.keySet()), new ArrayList<>(values.values()));
    }

    Sample at(long otherTs) {
        return otherTs == ts ? this : new Sample(device, seq, otherTs, names, values);
    }

    Reading toReading(Predicate<String> wanted) {
        Map<String, Value> named = new LinkedHashMap<>();
        for (int index = 0; index < names.size(); index++) {
            if (wanted.test(names.get(index))) {
                named.put(names.get(index), values.get(index));
            }
        }
        return new Reading(device, seq, ts, named);
    }
}
