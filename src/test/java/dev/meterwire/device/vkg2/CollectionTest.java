package dev.meterwire.device.vkg2;

import static dev.meterwire.device.Stubs.SILENT;
import static dev.meterwire.device.Stubs.names;
import static dev.meterwire.device.Stubs.number;
import static dev.meterwire.device.Stubs.reading;
import static dev.meterwire.device.Stubs.refusing;
import static dev.meterwire.device.Stubs.sent;
import static dev.meterwire.device.Stubs.shown;
import static dev.meterwire.device.Stubs.when;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.meterwire.device.Chore;
import dev.meterwire.device.DriverBench;
import dev.meterwire.device.DriverBench.Archived;
import dev.meterwire.device.Simulator;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CollectionTest extends ArchiveBench {
    @Test
    void theFirstRunCollectsAllSixtyDaysOfEveryKind() {
        start("hourly, daily, totals");

        List<Archived> records = collect();
        Map<String, List<Archived>> byKind = records.stream().collect(Collectors.groupingBy(Archived::kind));

        assertThat(periods(records)).isSorted();
        assertThat(periods(byKind.get("hourly"))).isEqualTo(hours(-1439, 0));
        assertThat(periods(byKind.get("totals"))).isEqualTo(hours(-1439, 0));
        assertThat(periods(byKind.get("daily"))).hasSize(59).allMatch(date -> date.getHour() == 10);
        assertThat(records)
                .allMatch(record -> record.values().keySet().equals(Set.copyOf(names(bench, Point.Role.ARCHIVE))));
        assertThat(progress())
                .containsEntry("collecting", "false")
                .containsEntry("collected", "2939")
                .containsEntry("hourly_through", "2026-12-20T11:00");

        List<Archived> totals = byKind.get("totals");
        assertThat(byKind.get("hourly").stream()
                        .skip(1)
                        .mapToDouble(CollectionTest::volume)
                        .sum())
                .isCloseTo(volume(totals.get(1439)) - volume(totals.get(0)), within(10.0));
    }

    private static double volume(Archived record) {
        return number(record.values(), "pipe1_volume_standard");
    }

    @Test
    void aRecordIsItsDateAndThenItsArrays() {
        holdOnly(0);
        start("hourly");
        collect();

        assertThat(sent(bench))
                .endsWith(
                        "01 10 0B 00 00 04 08 07 EA 00 0C 00 14 00 0B",
                        "01 04 41 09 00 24",
                        "01 04 54 00 00 10",
                        "01 04 45 0B 00 16",
                        "01 04 55 00 00 10");
    }

    @Test
    void aRecordSaysWhichPressureItHolds() {
        holdOnly(0);
        computer.measure(2, 1, 2, 3);
        computer.sensors();
        start("hourly");

        Map<String, Value> values = collect().get(0).values();

        assertThat(shown(values))
                .containsEntry("pipe1_pressure_kind", "absolute")
                .containsEntry("pipe2_pressure_kind", "gauge");
        assertThat(values).containsEntry("pipe1_pressure_barometric", new Value.Substituted(0.0993));
    }

    @Test
    void newRecordsComeOnceEachAndRestAsksForNone() {
        holdOnly(2);
        start("hourly");
        collect();

        long asked = datesAsked();
        assertThat(watch(Duration.ofMinutes(29))).isEmpty();
        assertThat(datesAsked()).isEqualTo(asked);
        assertThat(periods(watch(Duration.ofHours(3)))).isEqualTo(hours(1, 3));
    }

    @Test
    void afterARestartItGoesOnFromAnyRecordsPosition() {
        holdOnly(60);
        start("hourly, daily");
        List<Archived> all = collect();

        for (int stored = 0; stored < all.size(); stored++) {
            DriverBench next = new DriverBench(
                    time,
                    new Vkg2(),
                    1,
                    "time_zone: UTC",
                    computer,
                    all.get(stored).position());
            next.online().runChores();
            assertThat(next.archive).isEqualTo(all.subList(stored + 1, all.size()));
        }
    }

    @Test
    void aPositionWrittenByTheFirstReleaseIsStillRead() {
        String position = "instrument=ad612b57 reset1=2026-04-04T12:00 reset2=2026-04-04T12:00 start1=2026-04-04T12:00 "
                + "start2=2026-04-04T12:00 hourly=2026-12-20T10:00 daily=2026-12-19T11:00 from_a_later_release=1";
        DriverBench next = new DriverBench(time, new Vkg2(), 1, "", computer, position);
        next.online().runChores();

        assertThat(periods(next.archive)).isEqualTo(hours(-1, 0));
    }

    @Test
    void aKindThatIsTurnedOnLaterIsCollectedWholeAndOneTurnedOffKeepsItsPlace() {
        holdOnly(5);
        start("hourly");
        collect();

        start("totals");
        assertThat(periods(collect())).isEqualTo(hours(-5, 0));
        start("hourly");
        assertThat(collect()).isEmpty();
    }

    @Test
    void aHoleIsPassedOver() {
        holdOnly(3);
        computer.dropRecord(END.minusHours(2));
        start("hourly");

        assertThat(periods(collect())).containsExactly(END.minusHours(3), END.minusHours(1), END);
    }

    @Test
    void aRecordThatWasNotYetWrittenIsAskedAgainWhenTheEndMoves() {
        holdOnly(1);
        intercept(END::equals, "01 04", refusing(2));
        start("hourly");
        collect();

        instrument = computer;
        assertThat(periods(watch(Duration.ofHours(1)))).isEqualTo(hours(0, 1));
    }

    @Test
    void theLastRecordComesAgainIfAPipeWasLateWithIt() {
        holdOnly(0);
        instrument = when("01 04 41 09", refusing(2), computer);
        start("hourly");
        collect();

        instrument = computer;
        List<Archived> records = watch(Duration.ofHours(1));

        assertThat(periods(records)).isEqualTo(hours(0, 1));
        assertThat(records.get(0).values()).containsKey("pipe1_volume_standard");
    }

    @Test
    void aGoodRecordIsNeverFollowedByAPoorerCopy() {
        holdOnly(0);
        start("hourly");
        collect();

        intercept(END::equals, "01 04 41 09", refusing(4));

        assertThat(periods(watch(Duration.ofHours(1)))).isEqualTo(hours(1, 1));
    }

    @Test
    void aDailyRecordIsCollectedWhenItsDayIsOver() {
        holdOnly(3);
        start("daily");

        assertThat(collect()).isEmpty();
        assertThat(periods(watch(Duration.ofHours(22)))).containsExactly(END.minusHours(1));
    }

    @Test
    void aPipeIsLeftOutBeforeItsReset() {
        holdOnly(2);
        computer.reset(2, END.minusMinutes(25));
        start("hourly");

        assertThat(collect())
                .map(record -> record.values().containsKey("pipe2_volume_standard"))
                .containsExactly(false, true, true);
        assertThat(sent(bench)).containsOnlyOnce("01 04 41 09 00 12");
    }

    @Test
    void aHoleInOnePipeDoesNotCostTheOtherItsRecord() {
        holdOnly(0);
        instrument = when("01 04 41 09", refusing(2), computer);
        start("hourly");

        assertThat(collect().get(0).values())
                .containsKeys("pipe2_volume_standard", "pipe2_minutes_no_power")
                .doesNotContainKeys("pipe1_volume_standard", "pipe1_minutes_no_power");
    }

    @ParameterizedTest
    @ValueSource(strings = {"01 10 0B", "01 04 41", "01 04 54", "01 04 45", "01 04 55"})
    void silenceNeverSkipsOrThinsARecord(String lost) {
        holdOnly(3);
        intercept(END.minusHours(2)::equals, lost, SILENT);
        start("hourly");
        assertThat(periods(watch(Duration.ofMinutes(20)))).isEqualTo(hours(-3, -3));

        instrument = computer;
        assertThat(periods(watch(Duration.ofMinutes(1)))).isEqualTo(hours(-2, 0));
        assertThat(bench.archive)
                .allMatch(record -> record.values().values().stream().noneMatch(Value.Fault.class::isInstance));
    }

    @Test
    void aRecordThatIsAlwaysRefusedIsGivenUp() {
        holdOnly(3);
        intercept(END.minusHours(2)::equals, "01 04", refusing(4));
        start("hourly");

        assertThat(periods(collect())).containsExactly(END.minusHours(3), END.minusHours(1), END);
        assertThat(progress()).containsEntry("refused", "1");
    }

    @Test
    void aSpellOfRefusalsLosesNothingAndDoesNotLoop() {
        holdOnly(30);
        instrument = when("01 04", refusing(4), computer);
        start("hourly");
        assertThat(watch(Duration.ofMinutes(20))).isEmpty();
        assertThat(datesAsked()).isEqualTo(31);

        instrument = computer;
        assertThat(periods(watch(Duration.ofMinutes(20)))).isEqualTo(hours(-30, 1));
    }

    @Test
    void aKindThatIsRefusedDoesNotHoldUpTheOthers() {
        holdOnly(5);
        instrument = when("01 04 81", refusing(7), computer);
        start("totals, hourly");

        assertThat(periods(collect())).isEqualTo(hours(-5, 0));
    }

    @ParameterizedTest
    @CsvSource({
        "01 04 45, 7, pipe1_minutes_no_power, (not_measuring)",
        "01 04 54, 4, sensor8_pressure, (device_fault)",
        "01 04 41 09, 4, pipe1_volume_standard, (device_fault)"
    })
    void aRefusedPartIsNullAndTheRestIsKept(String part, int code, String point, String fault) {
        holdOnly(0);
        instrument = when(part, refusing(code), computer);
        start("hourly");

        Map<String, Value> values = collect().get(0).values();

        assertThat(shown(values)).containsEntry(point, fault);
        assertThat(number(values, "pipe2_volume_standard")).isPositive();
    }

    @Test
    void theShortIntervalAndResetsThatAreNotDatesAreTaken() {
        instrument = when("01 03 18", reading(Bytes.join(new byte[30], Bytes.words(2026, 12, 20, 11))), computer);
        start("daily");

        assertThat(collect()).hasSize(59);
    }

    @Test
    void anEmptyArchiveOrAnEndThatIsNotADateIsWaitedOut() {
        holdOnly(1);
        start("hourly");
        for (Simulator answer : List.of(refusing(5), reading(new byte[40]))) {
            instrument = when("01 03 18", answer, computer);
            assertThat(watch(Duration.ofMinutes(2))).isEmpty();
        }

        instrument = computer;
        assertThat(periods(watch(Duration.ofMinutes(1)))).isEqualTo(hours(-1, 0));
    }

    @Test
    void anInstrumentWithOnlySensorsHasAnArchiveToo() {
        computer.pipes();
        start("daily");

        assertThat(collect()).hasSize(59).allMatch(record -> record.values().containsKey("sensor8_pressure"));
    }

    @Test
    void progressIsNotPublishedForEveryRecord() {
        start("hourly");
        Chore collector = bench.driver.chores().get(2);
        IntStream.range(0, 10).forEach(step -> collector.run(bench));
        assertThat(progress()).containsEntry("collecting", "true").containsEntry("pending", "1441");

        time.advance(Duration.ofSeconds(5));
        collector.run(bench);
        assertThat(progress()).containsEntry("pending", "1431");
    }
}
