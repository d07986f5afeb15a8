package dev.meterwire.device.vkg2;

import static dev.meterwire.device.Stubs.SILENT;
import static dev.meterwire.device.Stubs.refusing;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Outcome;
import dev.meterwire.event.Value;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.LocalDateTime;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReadArchiveActionTest extends ArchiveBench {
    @BeforeEach
    void collectNothing() {
        start("");
        collect();
    }

    private Outcome read(String... arguments) {
        Future<Outcome> outcome = bench.start("read_archive", arguments);
        bench.runChores();
        assertThat(outcome.succeeded()).isTrue();
        return outcome.result();
    }

    @ParameterizedTest
    @CsvSource({
        "2026-12-19, 2026-12-19, -35, -12",
        "19.12.2026, 19.12.2026, -35, -12",
        "2026-12-20T08:00, 2026-12-20 9, -3, -2",
        "'20.12.2026, 08:15', 20.12.2026 09:59:59, -3, -2",
        "2026/12/20 10:00, 2030-1-1, -1, 0"
    })
    void aRangeIsReadAsPeopleTypeIt(String from, String to, int first, int last) {
        Outcome outcome = read("from", from, "to", to);

        assertThat(periods(bench.archive)).isEqualTo(hours(first, last));
        assertThat(bench.archive).allMatch(record -> record.position().isEmpty());
        assertThat(outcome.verdict()).isEqualTo("applied");
        assertThat(outcome.values()).containsEntry("records", Value.of(last - first + 1));
    }

    @ParameterizedTest
    @CsvSource({
        "yesterday, malformed",
        "2026-02-30, malformed",
        "12/19/2026, malformed",
        "2026-12-19 24:00, malformed",
        "19.12.26, malformed",
        "2026-12-21, out_of_range"
    })
    void aDateThatIsNotClearIsRejected(String from, String reason) {
        assertThat(bench.run("read_archive", "from", from, "to", "2026-12-20").verdict())
                .isEqualTo("rejected/" + reason);
    }

    @Test
    void withoutDatesItReadsAllThatIsHeld() {
        assertThat(read("kind", "daily").message()).isEqualTo("published 59 daily records");
    }

    @Test
    void aRangeOfCenturiesCostsLittleMoreThanTheArchive() {
        read("from", "0001-01-01", "to", "9999-12-31");

        assertThat(bench.archive).hasSize(1440);
        assertThat(datesAsked()).isEqualTo(24 + 1441);
    }

    @Test
    void aRangeBeyondTheEndIsEmpty() {
        assertThat(read("from", "2027-01-01").values()).containsEntry("records", Value.of(0));
    }

    @Test
    void itLeavesCollectionWhereItWas() {
        holdOnly(5);
        start("hourly");
        read("from", "2026-12-20 11:00");

        assertThat(periods(bench.archive))
                .startsWith(END)
                .endsWith(hours(-5, 0).toArray(LocalDateTime[]::new))
                .hasSize(7);
    }

    @Test
    void oneRangeIsReadAtATime() {
        bench.start("read_archive", "from", "2026-12-20");

        assertThat(bench.run("read_archive").verdict()).isEqualTo("rejected/busy");
        collect();
        assertThat(read("from", "2026-12-20").verdict()).isEqualTo("applied");
    }

    @Test
    void refusedRecordsMakeItFail() {
        intercept(END.minusHours(1)::equals, "01 04", refusing(4));

        assertThat(read("from", "2026-12-20").verdict()).isEqualTo("failed/refused");
        assertThat(bench.archive).hasSize(11);
    }

    @Test
    void itEndsWhenTheInstrumentFallsSilent() {
        intercept(END.minusHours(1)::equals, "01 04", SILENT);

        Outcome outcome = read("from", "2026-12-20");

        assertThat(outcome.verdict()).isEqualTo("unknown/timeout");
        assertThat(outcome.values()).containsEntry("records", Value.of(10));
    }

    @Test
    void itEndsWhenTheLineNoLongerRunsTheCollector() {
        Future<Outcome> outcome = bench.start("read_archive", "from", "2026-12-20");

        time.advance(Duration.ofMinutes(2));

        assertThat(outcome.result().verdict()).isEqualTo("unknown/timeout");
        assertThat(collect()).isEmpty();
    }
}
