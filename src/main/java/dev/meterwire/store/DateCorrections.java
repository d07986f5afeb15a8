package dev.meterwire.store;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Dates entries anew after steps of the wall clock. A backlog can be too large to rewrite, so each step is kept as an
 * item of metadata that names the entries it applies to, and they are corrected as they are read.
 */
final class DateCorrections {
    private static final String PREFIX = "redated/";

    /** It applies to the ids above {@code after}, up to and including {@code through}. */
    private record Correction(String key, long epoch, long after, long through, ClockStep step) {}

    private final List<Correction> corrections = new ArrayList<>();

    DateCorrections(StoreMetadata metadata, Lane lane) {
        String prefix = prefix(lane);
        metadata.under(prefix).forEach((epoch, text) -> {
            long[] numbers =
                    Stream.of(text.split(" ", -1)).mapToLong(Long::parseLong).toArray();
            corrections.add(new Correction(
                    prefix + epoch,
                    Long.parseLong(epoch),
                    numbers[0],
                    numbers[1],
                    new ClockStep(numbers[2], numbers[3])));
        });
        corrections.sort(Comparator.comparingLong(Correction::epoch));
    }

    static void add(StoreMetadata metadata, Lane lane, long epoch, long after, long through, ClockStep step) {
        if (through > after && step.corrects()) {
            metadata.put(prefix(lane) + epoch, after + " " + through + " " + step.before() + " " + step.after());
        }
    }

    /** Forgets the steps that apply only to entries up to that id, which the store no longer has. */
    void forgetThrough(StoreMetadata metadata, long id) {
        corrections.stream().filter(each -> each.through() <= id).forEach(each -> metadata.remove(each.key()));
    }

    long date(long id, long storedTs) {
        long ts = storedTs;
        for (Correction correction : corrections) {
            if (id > correction.after() && id <= correction.through()) {
                ts = correction.step().redate(ts);
            }
        }
        return ts;
    }

    Entry apply(Entry entry) {
        long ts = date(entry.id(), entry.event().ts());
        return ts == entry.event().ts() ? entry : new Entry(entry.id(), ClockStep.dated(entry.event(), ts));
    }

    private static String prefix(Lane lane) {
        return PREFIX + lane.keyword() + "/";
    }
}
