package dev.meterwire.report;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import java.math.BigDecimal;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The report of a device's counters: for each, its use by the day or the hour, and the jumps that were left out. */
final class CounterReport {
    /** How far beyond the period history is read, for the value at its start and the end of a glitch. */
    private static final Duration MARGIN = Duration.ofDays(1);

    private static final int MOST_JUMPS_LISTED = 5000;
    private static final int MOST_DECIMALS = 6;

    private final ReportBuilder report;
    private final Clock clock;

    /** In epoch milliseconds. They follow the zone's changes, so a day may have 23 or 25 hours. */
    private final List<Long> boundaries;

    CounterReport(ReportBuilder report, Clock clock) {
        this.report = report;
        this.clock = clock;
        List<LocalDateTime> local = report.period.boundaries(0);
        ZonedDateTime end = local.get(local.size() - 1).atZone(clock.getZone());
        this.boundaries = Stream.concat(
                        Stream.iterate(
                                local.get(0).atZone(clock.getZone()),
                                start -> start.toLocalDate().isBefore(end.toLocalDate()),
                                start -> start.plus(1, report.period.step())),
                        Stream.of(end))
                .map(edge -> edge.toInstant().toEpochMilli())
                .toList();
    }

    long from() {
        return start() - MARGIN.toMillis();
    }

    long to() {
        return end() + MARGIN.toMillis();
    }

    void add(Point counter, CounterSeries series) {
        Consumption consumption =
                Consumption.of(series, requireNonNull(counter.counter()).span());
        int decimals = decimals(series.samples());
        long longestGap = longestUsualGap(consumption.steps());
        List<Report.Row> rows = new ArrayList<>();
        for (int at = 0; at + 1 < boundaries.size() && boundaries.get(at) <= clock.millis(); at++) {
            rows.add(row(boundaries.get(at), boundaries.get(at + 1), consumption, decimals, longestGap));
        }
        List<Consumption.Step> steps = within(consumption, start(), end());
        rows.add(report.total(
                counter.name(),
                amounts(steps, decimals),
                (int) rows.stream().filter(Report.Row::flagged).count(),
                end() <= clock.millis(),
                uncoveredEnds(steps, longestGap)));

        List<Report.Column> columns = List.of(
                report.firstColumn(),
                report.column("column.reading_before", counter.unit()),
                report.column("column.reading_after", counter.unit()),
                report.column("column.use", counter.unit()),
                report.column("column.remark", ""));
        List<Report.Table> tables = new ArrayList<>(List.of(new Report.Table("", columns, rows)));
        List<String> notes = new ArrayList<>();
        List<Jump> jumps = jumps(consumption, start(), end());
        if (!jumps.isEmpty()) {
            tables.add(jumpTable(jumps, decimals));
            report.warn(counter.name(), report.text("jumps.count", jumps.size()));
        }
        if (jumps.size() > MOST_JUMPS_LISTED) {
            notes.add(report.text("jumps.more", jumps.size() - MOST_JUMPS_LISTED));
        }
        report.add(new Report.Section(counter.name(), tables, notes));
    }

    Report build(Description description) {
        report.fact("heading.zone", new Cell.Text(clock.getZone().getId()));
        return report.build("title.counters", description);
    }

    private Report.Row row(long from, long to, Consumption consumption, int decimals, long longestGap) {
        List<Consumption.Step> steps = within(consumption, from, to);
        List<String> remarks = new ArrayList<>();
        if (steps.isEmpty()) {
            remarks.add(report.text("missing"));
        } else if (from - steps.get(0).from().ts() > longestGap) {
            remarks.add(report.text("since", time(steps.get(0).from())));
        }
        int jumps = jumps(consumption, from, to).size();
        if (jumps > 0) {
            remarks.add(report.text("jumps.count", jumps));
        }
        List<Cell> cells = new ArrayList<>(List.of(report.period.cell(local(from))));
        cells.addAll(amounts(steps, decimals));
        cells.add(new Cell.Text(String.join("; ", remarks)));
        return new Report.Row(cells, false, steps.isEmpty());
    }

    /** The readings before and after these steps, and their use. */
    private static List<Cell> amounts(List<Consumption.Step> steps, int decimals) {
        if (steps.isEmpty()) {
            return List.of(Cell.Text.EMPTY, Cell.Text.EMPTY, Cell.Text.EMPTY);
        }
        BigDecimal use = steps.stream().map(Consumption.Step::use).reduce(BigDecimal.ZERO, BigDecimal::add);
        return Stream.of(
                        steps.get(0).from().value(),
                        steps.get(steps.size() - 1).to().value(),
                        use.doubleValue())
                .<Cell>map(number -> new Cell.Amount(number, decimals))
                .toList();
    }

    /** A total is the period's own only if the counter was read near both of its ends. */
    private List<String> uncoveredEnds(List<Consumption.Step> steps, long longestGap) {
        List<String> gaps = new ArrayList<>();
        if (!steps.isEmpty()) {
            Sample first = steps.get(0).from();
            Sample last = steps.get(steps.size() - 1).to();
            if (Math.abs(first.ts() - start()) > longestGap) {
                gaps.add(report.text("gap.start", time(first)));
            }
            if (Math.min(end(), clock.millis()) - last.ts() > longestGap) {
                gaps.add(report.text("gap.end", time(last)));
            }
        }
        return gaps;
    }

    private Report.Table jumpTable(List<Jump> jumps, int decimals) {
        List<Report.Column> columns = Stream.of("time", "jump_from", "jump_to", "booked", "remark")
                .map(name -> report.column("column." + name, ""))
                .toList();
        List<Report.Row> rows = jumps.stream()
                .limit(MOST_JUMPS_LISTED)
                .map(jump -> new Report.Row(
                        List.of(
                                new Cell.Time(local(jump.after().ts())),
                                new Cell.Amount(jump.before().value(), decimals),
                                new Cell.Amount(jump.after().value(), decimals),
                                new Cell.Amount(jump.booked(), decimals),
                                new Cell.Text(report.text("jump." + jump.kind().keyword()))),
                        false,
                        false))
                .toList();
        return new Report.Table(report.text("jumps"), columns, rows);
    }

    /** A twenty-fourth of a row, or for a counter that is seldom read, a few of its polls. */
    private long longestUsualGap(List<Consumption.Step> steps) {
        long usual = steps.stream()
                .mapToLong(step -> step.to().ts() - step.from().ts())
                .sorted()
                .skip(Math.max(0, steps.size() - 1) / 2)
                .findFirst()
                .orElse(0);
        return Math.max(report.period.step().getDuration().toMillis() / 24, 2 * usual);
    }

    /** Use belongs to the row in which it was first seen. */
    private static List<Consumption.Step> within(Consumption consumption, long from, long to) {
        return consumption.steps().stream()
                .filter(step -> step.to().ts() >= from && step.to().ts() < to)
                .toList();
    }

    private static List<Jump> jumps(Consumption consumption, long from, long to) {
        return consumption.jumps().stream()
                .filter(jump -> jump.after().ts() >= from && jump.after().ts() < to)
                .toList();
    }

    private static int decimals(List<Sample> samples) {
        int most = samples.stream()
                .mapToInt(sample ->
                        BigDecimal.valueOf(sample.value()).stripTrailingZeros().scale())
                .max()
                .orElse(0);
        return Math.max(0, Math.min(most, MOST_DECIMALS));
    }

    private String time(Sample sample) {
        return report.language.time(local(sample.ts()));
    }

    private LocalDateTime local(long ts) {
        return LocalDateTime.ofInstant(Instant.ofEpochMilli(ts), clock.getZone())
                .truncatedTo(ChronoUnit.SECONDS);
    }

    private long start() {
        return boundaries.get(0);
    }

    private long end() {
        return boundaries.get(boundaries.size() - 1);
    }
}
