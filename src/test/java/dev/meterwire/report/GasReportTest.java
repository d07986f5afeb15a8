package dev.meterwire.report;

import static dev.meterwire.report.ReportBench.lines;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.event.Action;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Description;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GasReportTest {
    private static final ReportPeriod NOVEMBER = ReportPeriod.month("2036-11");
    private static final LocalDateTime FIRST = LocalDateTime.parse("2036-11-01T10:00");
    private static final Description COMPUTER = new Description(
            Map.of("device_number", Value.of(17), "report_hour", Value.of(10), "organisation", Value.of("=1+<b>")),
            List.of(),
            List.of(Action.of("read_archive", Action.Effect.READS, "")));

    @TempDir
    Path folder;

    private ReportBench bench;

    @BeforeEach
    void open() {
        bench = new ReportBench(folder.resolve("data"), COMPUTER, LocalDateTime.parse("2036-12-03T12:00"));
    }

    @AfterEach
    void close() {
        bench.close();
    }

    private static ArchiveRecord record(String kind, LocalDateTime period, double volume) {
        Map<String, Value> values = new LinkedHashMap<>();
        values.put("pipe1_temperature", period.getDayOfMonth() == 9 ? Value.fault(Quality.NOT_MEASURING) : Value.of(8));
        values.put("pipe1_pressure", period.getDayOfMonth() == 2 ? new Value.Substituted(0.5) : Value.of(0.5));
        values.put("pipe1_pressure_kind", Value.of("absolute"));
        values.put("pipe1_volume_standard", Value.of(volume));
        values.put("pipe1_volume_actual", Value.of(volume / 4));
        values.put("pipe1_minutes_no_power", Value.of(2));
        return new ArchiveRecord(
                "inlet", kind, period, period.toInstant(ReportBench.ZONE).toEpochMilli(), values, "");
    }

    private static List<ArchiveRecord> days(int from, int to) {
        return IntStream.rangeClosed(from, to)
                .mapToObj(day -> record("daily", FIRST.plusDays(day - 1), 100.1))
                .toList();
    }

    private Report november() throws IOException, InterruptedException {
        return bench.make("inlet", NOVEMBER, Language.EN);
    }

    @Test
    void aStoredMonthAsksNothingOfTheInstrument() throws Exception {
        days(0, 32).forEach(bench.store::append);

        Report report = november();

        assertThat(lines(report))
                .contains(
                        "Number,17",
                        "Organisation,'=1+<b>",
                        "Period,November 2036",
                        "Report hour,10:00",
                        "2036-11-01,100.1,25.025,8,0.5,2,",
                        "2036-11-02,100.1,25.025,8,0.5,2,pressure: substituted",
                        "2036-11-09,100.1,25.025,,0.5,2,temperature: not measured",
                        "Total,3003,750.75,8,0.5,60,");
        assertThat(report.complete()).isTrue();
        assertThat(bench.asked).isEmpty();
    }

    @Test
    void onlyWhatIsMissingIsReadAndWhatIsNowhereStaysMissing() throws Exception {
        days(4, 28).forEach(bench.store::append);
        bench.inInstrument.addAll(days(2, 30));

        Report report = november();

        assertThat(bench.asked)
                .startsWith("daily 2036-11-01T10:00 2036-11-03T10:00", "daily 2036-11-29T10:00 2036-11-30T10:00");
        assertThat(lines(report))
                .contains("2036-11-01,,,,,,missing", "Total,2902.9,725.725,8,0.5,58,incomplete: days missing: 1");
        assertThat(report.complete()).isFalse();
    }

    @Test
    void anOfflineInstrumentLeavesWhatIsStored() throws Exception {
        bench.online = false;
        assertThatThrownBy(this::november).hasMessageContaining("nothing is stored for 2036-11");

        days(1, 10).forEach(bench.store::append);

        assertThat(november().warnings())
                .containsExactly(
                        "Pipe 1: incomplete: days missing: 20",
                        "Pipe 1: The instrument could not be asked for what is missing: no reply");
    }

    @Test
    void aMonthThatHasNotEndedSaysSoAndMissesNoFutureDay() throws Exception {
        days(31, 32).forEach(bench.store::append);

        assertThat(lines(bench.make("inlet", ReportPeriod.month("12.2036"), Language.RU)))
                .contains("Период;декабрь 2036", "Итого;200,2;50,05;8;0,5;4;неполные данные: месяц не закончился");
        assertThat(bench.asked).isEmpty();
    }

    @Test
    void aDayRunsFromTheReportHourAndIsCheckedAgainstTheRunningTotals() throws Exception {
        IntStream.range(-3, 30).forEach(hour -> bench.store.append(record("hourly", FIRST.plusHours(hour), 4)));
        bench.store.append(record("totals", FIRST.minusHours(1), 1000));
        bench.inInstrument.add(record("totals", FIRST.plusHours(23), 1096));

        List<String> lines = lines(bench.make("inlet", ReportPeriod.day("01.11.2036"), Language.EN));

        assertThat(lines)
                .filteredOn(line -> line.startsWith("2036"))
                .hasSize(24)
                .startsWith("2036-11-01 10:00,4,1,8,0.5,2,");
        assertThat(lines)
                .contains("\"Standard volume, m³\",2036-11-01 10:00,2036-11-02 10:00,1000,1096,96,96,0,agrees");
    }

    @Test
    void whatIsTrueOfEveryRowIsSaidOnce() throws Exception {
        IntStream.range(0, 5)
                .forEach(hour ->
                        bench.store.append(record("hourly", FIRST.plusDays(1).plusHours(hour), 4)));

        assertThat(lines(bench.make("inlet", ReportPeriod.day("2036-11-02"), Language.EN)))
                .contains("2036-11-02 11:00,4,1,8,0.5,2,", "\"In every row, pressure: substituted.\"");
    }

    @Test
    void aSumThatDiffersFromTheRunningTotalsIsADiscrepancy() throws Exception {
        days(1, 30).forEach(bench.store::append);
        bench.store.append(record("totals", FIRST.minusHours(1), 1000));
        bench.store.append(record("totals", FIRST.plusMonths(1).minusHours(1), 4013));

        assertThat(november().warnings()).contains("Pipe 1: Standard volume, m³: discrepancy: 10.000");
    }

    @Test
    void aPageKeepsTextAsTextAndMarksSubstitutedValues() throws Exception {
        days(1, 30).forEach(bench.store::append);

        assertThat(new String(ReportFormat.HTML.write(november()), UTF_8))
                .contains("<dd>=1+&lt;b&gt;</dd>", ">0.5000*<", "size: A4");
    }

    @Test
    @Tag("interop")
    void anotherReaderFindsTypedCellsAndNoFormula() throws Exception {
        days(1, 30).forEach(bench.store::append);
        Files.write(folder.resolve("gas.xlsx"), ReportFormat.XLSX.write(november()));

        try (Program python = Program.start(folder, "/usr/bin/python3", "-c", """
                import openpyxl
                for row in openpyxl.load_workbook('gas.xlsx')['Pipe 1']:
                    print(*(f'{cell.data_type}:{cell.value}' for cell in row if cell.value is not None), sep='|')
                """)) {
            assertThat(python.exitStatus()).as(python.err()).isZero();
            assertThat(python.out().lines())
                    .contains(
                            "s:Organisation|s:=1+<b>",
                            "d:2036-11-02 00:00:00|n:100.1|n:25.025|n:8.0|n:0.5|n:2.0|s:pressure: substituted",
                            "s:Total|n:3003.0|n:750.75|n:8.0|n:0.5|n:60.0");
        }
    }
}
