package dev.meterwire.device.vkg2;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.DriverBench.Archived;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Resets, replacements and clock changes, after the last two days have been collected. */
class UpsetsTest extends ArchiveBench {
    @BeforeEach
    void collectTwoDays() {
        holdOnly(48);
        start("hourly");
        assertThat(collect()).hasSize(49);
    }

    @Test
    void anotherInstrumentStartsOver() {
        computer.organisation(42);

        assertThat(periods(watch(Duration.ofMinutes(5)))).isEqualTo(hours(-48, 0));
        restart();
        assertThat(collect()).isEmpty();
    }

    @Test
    void aResetBeforeThePositionRewindsToIt() {
        computer.reset(1, END.minusMinutes(150));
        restart();

        assertThat(periods(collect())).isEqualTo(hours(-3, 0));
    }

    @Test
    void aResetOfOnePipeRepeatsNothing() {
        computer.reset(1, computer.clock());

        List<Archived> records = watch(Duration.ofHours(2));

        assertThat(periods(records)).isEqualTo(hours(1, 2));
        assertThat(records).allMatch(record -> record.values().containsKey("pipe1_volume_standard"));
    }

    @Test
    void aClockSetBackWhileWatchingRewindsAnHourMore() {
        computer.moveClock(Duration.ofHours(-5));

        assertThat(periods(watch(Duration.ofHours(2)))).isEqualTo(hours(-5, -3));
    }

    @Test
    void aClockSetBackAcrossTheReportHourReadsThatDayAgain() {
        start("daily");
        List<Archived> days = collect();
        Archived yesterday = days.get(days.size() - 1);
        assertThat(yesterday.period()).isEqualTo(END.minusHours(25));
        restart();
        collect();
        computer.moveClock(Duration.ofHours(-5));

        assertThat(periods(watch(Duration.ofHours(2)))).containsExactly(yesterday.period());
    }

    @Test
    void aClockSetBackWhileStoppedRewindsADayMore() {
        computer.moveClock(Duration.ofHours(-10));
        time.advance(Duration.ofHours(4));
        restart();

        assertThat(periods(collect())).isEqualTo(hours(-30, -6));
        restart();
        assertThat(collect()).isEmpty();
    }

    @Test
    void aClockSetBackWhileTheDeviceWasOfflineRewindsADayMore() {
        computer.moveClock(Duration.ofHours(-10));
        time.advance(Duration.ofHours(4));
        bench.online();

        assertThat(periods(collect())).isEqualTo(hours(-30, -6));
    }

    @Test
    void aClockSetBackToBeforeTheResetLosesNothing() {
        computer.moveClock(Duration.ofDays(-30));

        assertThat(periods(watch(Duration.ofHours(1)))).isEqualTo(hours(-719, -719));
        time.advance(Duration.ofDays(28));
        restart();
        assertThat(periods(collect())).isEqualTo(hours(-718, -47));
    }

    @Test
    void theHourThatAutumnRepeatsIsPublishedAgain() {
        Archived first = bench.archive.get(48);
        computer.moveClock(Duration.ofHours(-1));

        List<Archived> records = watch(Duration.ofHours(2));

        assertThat(periods(records)).isEqualTo(hours(0, 1));
        assertThat(records.get(0).values()).isNotEqualTo(first.values());
    }

    @Test
    void aClockSetFarForwardLosesNothingOnEitherSide() {
        time.advance(Duration.ofHours(5));
        computer.moveClock(Duration.ofDays(3650));
        time.advance(Duration.ofHours(2));
        restart();

        assertThat(periods(collect())).hasSize(7).startsWith(hours(1, 5).toArray(LocalDateTime[]::new));
        assertThat(datesAsked()).isEqualTo(5 + 24 + 1441);
    }

    @Test
    void afterALongStopWhatIsStillHeldIsCollected() {
        time.advance(Duration.ofDays(100));
        restart();

        assertThat(periods(collect())).isEqualTo(hours(961, 2400));
        assertThat(datesAsked()).isEqualTo(24 + 1441);
    }

    @Test
    void everyHourOfAZoneWithDaylightSavingIsAskedAndStamped() {
        computer.moveClock(Duration.between(computer.clock(), LocalDateTime.parse("2027-10-31T01:30")));
        time.advance(Duration.ofHours(3));
        DriverBench berlin =
                new DriverBench(time, new Vkg2(), 1, "{archives: hourly, time_zone: europe/berlin}", computer);
        berlin.online().runChores();

        assertThat(berlin.archive)
                .map(record -> record.period().getHour() + " " + Instant.ofEpochMilli(record.ts()))
                .containsExactly("1 2027-10-30T23:00:00Z", "2 2027-10-31T00:00:00Z", "3 2027-10-31T02:00:00Z");
    }
}
