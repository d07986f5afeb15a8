package dev.meterwire.report;

import static dev.meterwire.report.ReportBench.lines;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.store.Summary;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CounterReportTest {
    private static final double SPAN = 65_536;
    private static final Description METER =
            new Description(Map.of(), List.of(Point.number("volume", "m³", "").counting(SPAN)), List.of());
    private static final LocalDateTime NOVEMBER = LocalDateTime.parse("2036-11-01T00:00");

    @TempDir
    Path folder;

    private static Consumption consumption(List<Double> values, double span) {
        List<Sample> samples = IntStream.range(0, values.size())
                .mapToObj(at -> new Sample(1000L * at, values.get(at)))
                .toList();
        return Consumption.of(new CounterSeries(samples, samples), span);
    }

    private static double total(Consumption consumption) {
        return consumption.steps().stream()
                .map(Consumption.Step::use)
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .doubleValue();
    }

    /** A poll with a negative value is left out, as when the meter is offline. */
    private static Stream<Reading> polls(LocalDateTime start, Duration apart, int count, IntToDoubleFunction value) {
        long first = start.toInstant(ReportBench.ZONE).toEpochMilli();
        return IntStream.range(0, count)
                .filter(at -> value.applyAsDouble(at) >= 0)
                .mapToObj(at -> new Reading(
                        "water",
                        at + 1,
                        first + at * apart.toMillis(),
                        Map.of("volume", Value.of(value.applyAsDouble(at)))));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            100 110 120 130                  | 65536    | 30  |
            100 110 0 120 130                | 65536    | 30  | dip
            1000 1000 0 1000 1000            | 65536    | 0   | dip
            100 110 0 0 0 0 0 0 0 150 160    | 65536    | 60  | dip
            0 100 101 0 102 103              | 65536    | 3   | replacement dip
            1000 1005 1004 1003 1004 1007    | 65536    | 7   | dip
            100 110 65535 120 130            | 65536    | 30  | spike
            65520 65530 4 14                 | 65536    | 30  | rollover
            65520 65530 0 65532 6 16         | 65536    | 32  | dip rollover
            65000 65400 264 664              | 65536    | 1200 | rollover
            65520 65530 4 14                 | Infinity | 20  | replacement
            40000 40010 40020 5 15           | 65536    | 30  | replacement
            100 110 120 5000 5010            | 65536    | 30  | replacement
            1000 1010 1020 0 500 510         | 65536    | 30  | replacement replacement
            100 110 120 0                    | 65536    | 20  | open
            100 101 102 103 104 400 700 701  | 65536    | 601 |
            29990 30000 65535 0 30030 30040  | 65536    | 50  | spike dip
            29990 30000 65535 0 0 30030      | Infinity | 40  | spike dip
            5000 5010 3 13 23 33 9000 9010   | 65536    | 50  | replacement replacement
            70000 70010 20 30 40 50 70060    | Infinity | 60  | dip
            99200 99201 99202 0 1            | 100000   | 3   | replacement
            65500 65500 200 200              | 65536    | 236 | rollover
            90 100 65535 65535 65535 65535 65535 65535 65535 110 | 65536 | 20 | spike
            4294967295 700000 700010 700020  | 4294967296 | 20 | replacement
            100 900000                       | Infinity | 0   | replacement
            """)
    void noJumpIsBookedAndEachIsListed(String values, double span, double use, String jumps) {
        Consumption consumption =
                consumption(Stream.of(values.split(" ")).map(Double::valueOf).toList(), span);

        assertThat(total(consumption)).isEqualTo(use);
        assertThat(consumption.jumps())
                .map(jump -> jump.kind().keyword())
                .containsExactly(jumps == null ? new String[0] : jumps.split(" "));
    }

    @Property(seed = "1")
    void dropsAndRolloversAnywhereLeaveTheTrueUse(@ForAll long seed) {
        Random random = new Random(seed);
        int start = random.nextBoolean() ? 60_000 + random.nextInt(5000) : 5000;
        int count = start;
        List<Double> values = new ArrayList<>(List.of((double) start));
        for (int poll = 0; poll < 500; poll++) {
            if (random.nextInt(30) == 0) {
                values.add(0.0);
            }
            count += random.nextInt(3) == 0 ? 0 : random.nextInt(40);
            values.add(count % SPAN);
        }

        assertThat(total(consumption(values, SPAN))).isEqualTo(count - start);
    }

    @Test
    void aMonthComesFromSummariesWithItsGapsAndJumps() throws Exception {
        // Ten an hour from the last day of October: a drop on the 2nd, a rollover on the 3rd, and no poll on the 10th.
        try (ReportBench bench = new ReportBench(folder, METER, NOVEMBER.plusDays(40))) {
            bench.store
                    .addHistory(polls(NOVEMBER.minusDays(1), Duration.ofMinutes(6), 32 * 240, at -> {
                        if (at / 240 == 10) {
                            return -1;
                        }
                        return at == 505 ? 0 : (64_700 + at) % SPAN;
                    }))
                    .await();

            assertThat(lines(bench.make("water", ReportPeriod.month("2036-11"), Language.EN)))
                    .contains(
                            "2036-11-01,64939,65179,240,",
                            "2036-11-02,65179,65419,240,jumps: 1",
                            "2036-11-03,65419,123,240,jumps: 1",
                            "2036-11-10,,,,missing",
                            "Total,64939,6603,7200,incomplete: days missing: 1")
                    .anyMatch(line -> line.startsWith("2036-11-11,1563,2043,480,includes the use since 2036-11-09 23:"))
                    .anyMatch(line -> line.endsWith(",65535,0,1,rollover"));
        }
    }

    @Test
    void everyDropIsListedHoweverManyMinutesHaveThem() throws Exception {
        try (ReportBench bench = new ReportBench(folder, METER, NOVEMBER.plusHours(11))) {
            bench.store
                    .addHistory(polls(
                            NOVEMBER.plusHours(8), Duration.ofSeconds(10), 721, at -> at % 3 == 1 ? 0 : 5000 + at))
                    .await();

            assertThat(lines(bench.make("water", ReportPeriod.day("2036-11-01"), Language.EN)))
                    .contains("2036-11-01 08:00,5000,5359,359,jumps: 120", "2036-11-01 09:00,5359,5719,360,jumps: 120");
        }
    }

    @Test
    void aMinutesPollsAreUsedUnlessItsSummaryHoldsMore() {
        List<Sample> polls = List.of(new Sample(1, 10), new Sample(2, 0), new Sample(3, 20));

        assertThat(CounterSeries.inDetail(new CounterSeries.Row(0, new Summary(0, 5, 10, 10, 0, 2)), polls))
                .as("the minute has grown since")
                .contains(polls);
        assertThat(CounterSeries.inDetail(new CounterSeries.Row(0, new Summary(0, 5, 21, 9, 21, 9)), polls)
                        .orElseThrow())
                .as("a deadband held some back")
                .map(Sample::value)
                .containsExactly(9.0, 10.0, 0.0, 20.0, 21.0);
        assertThat(CounterSeries.inDetail(new CounterSeries.Row(0, new Summary(0, 5, 99, 10, 20, 9)), polls))
                .isEmpty();
    }

    @Test
    void jumpsWithinOneMinuteAreToldApartByTheirPolls() throws Exception {
        double[] values = {65_500, 65_510, 0, 65_520, 65_530, 4, 14, 30_000, 30_010, 7, 17};
        try (ReportBench bench = new ReportBench(folder, METER, NOVEMBER.plusHours(9))) {
            bench.store
                    .addHistory(polls(NOVEMBER.plusHours(8), Duration.ofSeconds(1), values.length, at -> values[at]))
                    .await();

            Report report = bench.make("water", ReportPeriod.day("2036-11-01"), Language.EN);

            assertThat(lines(report)).contains("2036-11-01 08:00,65500,17,70,jumps: 4");
            assertThat(report.warnings().get(0)).contains("counted from 2036-11-01 08:00", "the day has not ended");
        }
    }
}
