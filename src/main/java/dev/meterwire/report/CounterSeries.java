package dev.meterwire.report;

import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.store.History;
import dev.meterwire.store.HistoryQuery;
import dev.meterwire.store.Summary;
import dev.meterwire.store.SummaryRow;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A counter's history as samples in the order of time. Summaries give most of them; the minutes in which it fell, and
 * those in which it rose the most, are taken poll by poll, as long as history still has the polls.
 *
 * @param uniform the same at one grain throughout, from which the counter's usual step can be learnt
 */
record CounterSeries(List<Sample> samples, List<Sample> uniform) {
    private static final long MINUTE = Duration.ofMinutes(1).toMillis();
    private static final long HOUR = Duration.ofHours(1).toMillis();
    private static final int STEEPEST_MINUTES = 50;
    private static final int MOST_POLLS_A_MINUTE = 3000;

    /** These bound the time and the memory for a counter that falls all the time. */
    private static final int MOST_MINUTES = 1500;

    private static final int MOST_POLLS = 150_000;

    record Row(long ts, Summary summary) {
        boolean onlyRises() {
            return summary.min() == summary.first() && summary.max() == summary.last();
        }
    }

    static CounterSeries read(History history, String device, String point, long from, long to) {
        List<Row> rows = new ArrayList<>();
        HistoryQuery query = new HistoryQuery(device, List.of(point), from, to);
        try (Stream<SummaryRow> found = history.summaries(query, Duration.ofMillis(MINUTE), ZoneOffset.UTC)) {
            found.forEach(row -> row.values().values().forEach(summary -> rows.add(new Row(row.ts(), summary))));
        }
        Map<Long, List<Sample>> detailed = new HashMap<>();
        int pollsRead = 0;
        for (Row row : suspicious(rows, oldestPoll(history, query))) {
            if (pollsRead >= MOST_POLLS) {
                break;
            }
            List<Sample> polls = polls(history, device, point, row.ts());
            pollsRead += polls.size();
            inDetail(row, polls).ifPresent(all -> detailed.put(row.ts(), all));
        }
        List<Sample> samples = new ArrayList<>();
        List<Sample> coarse = new ArrayList<>();
        for (int at = 0; at < rows.size(); at++) {
            Row row = rows.get(at);
            List<Sample> outline = outline(row, length(rows, at));
            coarse.addAll(outline);
            samples.addAll(detailed.getOrDefault(row.ts(), outline));
        }
        return new CounterSeries(samples, detailed.size() == rows.size() ? samples : coarse);
    }

    /** Of the rows that still have their polls, those with a fall inside or at an end, and then the steepest. */
    private static List<Row> suspicious(List<Row> rows, long oldestPoll) {
        List<Row> falling = new ArrayList<>();
        List<Row> rising = new ArrayList<>();
        for (int at = 0; at < rows.size(); at++) {
            Row row = rows.get(at);
            if (row.ts() + MINUTE > oldestPoll) {
                boolean falls = !row.onlyRises() || fallsBefore(rows, at) || fallsBefore(rows, at + 1);
                (falls ? falling : rising).add(row);
            }
        }
        Comparator<Row> widestFirst = Comparator.comparingDouble(
                row -> row.summary().min() - row.summary().max());
        return Stream.concat(
                        falling.stream().sorted(widestFirst).limit(MOST_MINUTES),
                        rising.stream().sorted(widestFirst).limit(STEEPEST_MINUTES))
                .toList();
    }

    private static boolean fallsBefore(List<Row> rows, int at) {
        return at > 0
                && at < rows.size()
                && rows.get(at).summary().first() < rows.get(at - 1).summary().last();
    }

    private static long oldestPoll(History history, HistoryQuery query) {
        try (Stream<Reading> readings = history.readings(query)) {
            return readings.findFirst().map(Reading::ts).orElse(Long.MAX_VALUE);
        }
    }

    /** Beyond the minutes' retention, a row stands for its whole hour. */
    private static long length(List<Row> rows, int at) {
        long ts = rows.get(at).ts();
        boolean alone = at + 1 < rows.size()
                ? rows.get(at + 1).ts() - ts >= HOUR
                : at > 0 && ts - rows.get(at - 1).ts() >= HOUR;
        return ts % HOUR == 0 && alone ? HOUR : MINUTE;
    }

    /** The order of a summary's extremes is not kept. A rollover has its greatest first, and a glitch does not care. */
    private static List<Sample> outline(Row row, long length) {
        Summary summary = row.summary();
        long lastAt = row.ts() + length * (summary.count() - 1) / summary.count();
        long middle = (row.ts() + lastAt) / 2;
        List<Sample> samples = new ArrayList<>(List.of(new Sample(row.ts(), summary.first())));
        if (summary.max() > Math.max(summary.first(), summary.last())) {
            samples.add(new Sample(middle, summary.max()));
        }
        if (summary.min() < Math.min(summary.first(), summary.last())) {
            samples.add(new Sample(middle, summary.min()));
        }
        if (summary.count() > 1) {
            samples.add(new Sample(lastAt, summary.last()));
        }
        return samples;
    }

    /**
     * The minute's polls, if they show all that its summary does. They need not be as many: a deadband holds some back,
     * and the present minute goes on growing.
     */
    static Optional<List<Sample>> inDetail(Row row, List<Sample> polls) {
        Summary summary = row.summary();
        if (polls.isEmpty()) {
            return Optional.empty();
        }
        List<Sample> samples = new ArrayList<>(polls);
        if (polls.size() < summary.count()) {
            samples.add(0, new Sample(row.ts(), summary.first()));
            samples.add(new Sample(polls.get(polls.size() - 1).ts(), summary.last()));
        }
        DoubleSummaryStatistics seen =
                samples.stream().mapToDouble(Sample::value).summaryStatistics();
        return Optional.of(samples).filter(all -> seen.getMin() <= summary.min() && seen.getMax() >= summary.max());
    }

    private static List<Sample> polls(History history, String device, String point, long minute) {
        try (Stream<Reading> readings =
                history.readings(new HistoryQuery(device, List.of(point), minute, minute + MINUTE))) {
            return readings.limit(MOST_POLLS_A_MINUTE)
                    .<Sample>mapMulti((reading, samples) -> {
                        if (reading.values().get(point) instanceof Value.Numeric number) {
                            samples.accept(new Sample(reading.ts(), number.value()));
                        }
                    })
                    .toList();
        }
    }
}
