package dev.meterwire.store;

import dev.meterwire.event.Value;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The summaries of a device's points over one stretch of time, while they are added up. Only measured numbers count:
 * no fault, no substituted value and no state.
 */
final class Tallies {
    private static final int COUNT = 0;
    private static final int MIN = 1;
    private static final int MAX = 2;
    private static final int FIRST = 3;
    private static final int LAST = 4;
    private static final int SUM = 5;
    private static final int FIELDS = 6;

    private final long ts;
    private List<String> names;

    /** The fields of each name in turn. A transfer holds these for every device at once, so they are not objects. */
    private double[] fields;

    Tallies(long ts, List<String> names) {
        this.ts = ts;
        this.names = names;
        this.fields = new double[FIELDS * names.size()];
    }

    static Tallies of(Sample sample) {
        Tallies tallies = new Tallies(sample.ts(), sample.names());
        tallies.add(sample);
        return tallies;
    }

    static Tallies decode(long ts, List<String> names, RowReader body) {
        Tallies tallies = new Tallies(ts, names);
        double[] fields = tallies.fields;
        for (int at = 0; at < fields.length; at += FIELDS) {
            long count = body.whole();
            fields[at + COUNT] = (double) Math.abs(count);
            if (count < 0) {
                Arrays.fill(fields, at + MIN, at + SUM, body.number());
                fields[at + SUM] = fields[at + MIN] * fields[at + COUNT];
            }
            for (int field = MIN; count > 0 && field < FIELDS; field++) {
                fields[at + field] = body.number();
            }
        }
        return tallies;
    }

    /** A point that stayed the same has its count negated, and its value only once. */
    byte[] encode() {
        RowWriter body = HistoryRow.newBody(names);
        for (int at = 0; at < fields.length; at += FIELDS) {
            long count = (long) fields[at + COUNT];
            boolean constant = fields[at + MIN] == fields[at + MAX];
            body.whole(constant ? -count : count);
            for (int field = MIN; count > 0 && field < (constant ? MAX : FIELDS); field++) {
                body.number(fields[at + field]);
            }
        }
        return body.finish();
    }

    long ts() {
        return ts;
    }

    List<String> names() {
        return names;
    }

    /** Adds a poll that is later than all so far. */
    void add(Sample sample) {
        boolean alike = sample.names().equals(names);
        for (int index = 0; index < sample.names().size(); index++) {
            int at = FIELDS * (alike ? index : placeOf(sample.names().get(index)));
            if (sample.values().get(index) instanceof Value.Numeric numeric) {
                double value = numeric.value();
                add(at, 1, value, value, value, value, value);
            }
        }
    }

    void add(Tallies later) {
        boolean alike = later.names.equals(names);
        double[] its = later.fields;
        for (int index = 0; index < later.names.size(); index++) {
            int at = FIELDS * (alike ? index : placeOf(later.names.get(index)));
            int from = FIELDS * index;
            if (its[from + COUNT] > 0) {
                add(
                        at,
                        its[from + COUNT],
                        its[from + MIN],
                        its[from + MAX],
                        its[from + FIRST],
                        its[from + LAST],
                        its[from + SUM]);
            }
        }
    }

    /** Of the points that had a value. */
    Map<String, Summary> summaries(Predicate<String> wanted) {
        Map<String, Summary> summaries = new LinkedHashMap<>();
        for (int at = 0; at < fields.length; at += FIELDS) {
            String name = names.get(at / FIELDS);
            if (fields[at + COUNT] > 0 && wanted.test(name)) {
                summaries.put(
                        name,
                        new Summary(
                                fields[at + MIN],
                                mean(at),
                                fields[at + MAX],
                                fields[at + FIRST],
                                fields[at + LAST],
                                (long) fields[at + COUNT]));
            }
        }
        return summaries;
    }

    private void add(int at, double count, double min, double max, double first, double last, double sum) {
        if (fields[at + COUNT] == 0) {
            fields[at + MIN] = min;
            fields[at + MAX] = max;
            fields[at + FIRST] = first;
        }
        fields[at + COUNT] += count;
        fields[at + MIN] = Math.min(fields[at + MIN], min);
        fields[at + MAX] = Math.max(fields[at + MAX], max);
        fields[at + LAST] = last;
        fields[at + SUM] += sum;
    }

    /** Rounding can take it outside the range, and the sum of absurdly large numbers can overflow. */
    private double mean(int at) {
        double min = fields[at + MIN];
        double max = fields[at + MAX];
        double mean = fields[at + SUM] / fields[at + COUNT];
        return Double.isFinite(mean) ? Math.max(min, Math.min(max, mean)) : min / 2 + max / 2;
    }

    private int placeOf(String name) {
        int place = names.indexOf(name);
        if (place >= 0) {
            return place;
        }
        names = Stream.concat(names.stream(), Stream.of(name)).toList();
        fields = Arrays.copyOf(fields, FIELDS * names.size());
        return names.size() - 1;
    }
}
