package dev.meterwire.store;

import dev.meterwire.event.Value;
import java.util.ArrayList;
import java.util.List;

/**
 * Successive polls of one device with the same points, as the body of one row. Each holds only how it differs from the
 * one before, and times count from the row's first, so that the row can be dated anew without being decoded.
 */
final class SampleBlock {
    private static final int MOST_SAMPLES = 256;
    private static final int END_OF_SAMPLE = 0;

    private final RowWriter body;
    private final long firstTs;
    private List<Value> values = List.of();
    private long lastTs;
    private long seq;
    private int count;

    SampleBlock(long firstTs, List<String> names) {
        this.body = HistoryRow.newBody(names);
        this.firstTs = firstTs;
        this.lastTs = firstTs;
    }

    static List<Sample> decode(String device, long firstTs, List<String> names, RowReader body) {
        List<Sample> samples = new ArrayList<>();
        Value[] values = new Value[names.size()];
        long ts = firstTs;
        long seq = 0;
        while (body.hasMore()) {
            ts += body.whole();
            seq += body.whole();
            for (long place = body.whole(); place != END_OF_SAMPLE; place = body.whole()) {
                values[(int) place - 1] = body.value();
            }
            samples.add(new Sample(device, seq, ts, names, List.of(values)));
        }
        return samples;
    }

    boolean takes(Sample sample) {
        return count < MOST_SAMPLES && sample.ts() >= lastTs && sample.ts() - firstTs < HistoryTable.LONGEST_ROW_MILLIS;
    }

    void add(Sample sample) {
        body.whole(sample.ts() - lastTs).whole(sample.seq() - seq);
        for (int index = 0; index < sample.values().size(); index++) {
            Value value = sample.values().get(index);
            if (count == 0 || !value.equals(values.get(index))) {
                body.whole(index + 1L).value(value);
            }
        }
        body.whole(END_OF_SAMPLE);
        values = sample.values();
        lastTs = sample.ts();
        seq = sample.seq();
        count++;
    }

    long firstTs() {
        return firstTs;
    }

    long lastTs() {
        return lastTs;
    }

    byte[] finish() {
        return body.finish();
    }
}
