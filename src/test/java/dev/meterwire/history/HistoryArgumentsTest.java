package dev.meterwire.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.event.Reading;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.store.History;
import dev.meterwire.store.HistoryQuery;
import dev.meterwire.store.Store;
import dev.meterwire.store.StoreConfig;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.NumericChars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryArgumentsTest {
    private static final ZoneId MOSCOW = ZoneId.of("Europe/Moscow");

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "2026-12-20 | 2026-12-19T21:00:00Z",
                "20.12.2026 14:05 | 2026-12-20T11:05:00Z",
                "'\u00A01.2.2026, 9 ' | 2026-02-01T06:00:00Z",
                "2026-12-20T14:05:06.789Z | 2026-12-20T14:05:06.789Z",
                "2026-12-20T14:05:06,5+05:30 | 2026-12-20T08:35:06.500Z",
                "2026-12-20T14:05:06 01:00 | 2026-12-20T13:05:06Z",
                "1797775500000 | 2026-12-20T14:05:00Z",
            })
    void timesAreReadAsPeopleAndProgramsWriteThem(String typed, Instant meant) {
        assertThat(HistoryArguments.time("from", typed, MOSCOW, 0)).isEqualTo(meant.toEpochMilli());
    }

    @Test
    void theRangeIsTheLastDayUpToTheNewestReadingUnlessItIsGiven(@TempDir Path folder) {
        long newest = Instant.parse("2026-12-20T14:05:00Z").toEpochMilli();
        try (Store store =
                Store.open(StoreConfig.in(folder), Set.of(), () -> Instant.ofEpochMilli(newest), status -> {})) {
            store.addHistory(Stream.of(new Reading("argon", 1, newest, Map.of("flow", Value.of(1)))))
                    .await();
            History history = store.history();

            assertThat(HistoryArguments.query(history, "argon", " flow,, gate,flow", "", null, MOSCOW))
                    .isEqualTo(new HistoryQuery("argon", List.of("flow", "gate"), newest + 1 - 86_400_000, newest + 1));
            HistoryQuery day = HistoryArguments.query(history, "argon", null, "2026-12-01", "1.12.2026", MOSCOW);
            assertThat(day.to() - day.from()).isEqualTo(86_400_000);
            assertThatThrownBy(() -> HistoryArguments.query(history, "argon", null, "2026-12-03", "2026-12-01", MOSCOW))
                    .hasMessage("from ('2026-12-03') is after to ('2026-12-01')");
        }
    }

    @Test
    void aStepIsRawOrATime() {
        assertThat(HistoryArguments.step("RAW")).isEmpty();
        assertThat(HistoryArguments.step("1,5 min")).contains(Duration.ofSeconds(90));
        assertThat(List.of("0", "-1s", "60", "0.1ms", "soon"))
                .allSatisfy(typed ->
                        assertThatThrownBy(() -> HistoryArguments.step(typed)).hasMessageStartingWith("step must be"));
    }

    @Property(seed = "1", tries = 2000)
    void anyTextIsATimeOrAClearMistake(
            @ForAll @NumericChars @Chars({'-', '.', ':', ' ', 'Z', '+'}) @StringLength(max = 14) String tail,
            @ForAll boolean dated) {
        try {
            assertThat(HistoryArguments.time("to", (dated ? "2026-02-2" : "") + tail, MOSCOW, 1))
                    .isBetween(-(1L << 48), 1L << 48);
        } catch (Rejection mistake) {
            assertThat(mistake).hasMessageStartingWith("to must be a time like");
        }
    }
}
