package dev.meterwire.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.WallClock;
import dev.meterwire.testing.Logs;
import dev.meterwire.testing.VirtualTime;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClockStepTest {
    private static final long HOUR = 3_600_000;
    private static final long UNSET = 600_000;
    private static final long SET = HistoryTable.HOURS.floor(WallClock.BUILD_DATE.toEpochMilli()) + 1000 * HOUR + UNSET;

    @TempDir
    Path folder;

    private final VirtualTime time = new VirtualTime();
    private final List<ClockStep> steps = new ArrayList<>();
    private long suspended;
    private long seq;

    private Store open(long limit) {
        return Store.open(
                new StoreConfig(folder, limit, StoreConfig.DEFAULT_SYNC, StoreConfig.DEFAULT_ARCHIVE_RETENTION),
                Set.of("main", "other"),
                () -> Instant.ofEpochMilli(UNSET),
                status -> {});
    }

    private Store open() {
        return open(StoreConfig.DEFAULT_LIMIT);
    }

    private void read(Store store, long ts) {
        store.append(new Reading("argon", ++seq, ts, Map.of("flow", Value.of(1))));
    }

    private static List<Long> dates(Store store, Lane lane) {
        store.committed().await();
        return store.read(lane, 0, 100_000).await().entries().stream()
                .map(entry -> entry.event().ts())
                .toList();
    }

    private static Map<Long, Long> counts(Store store, Duration step) {
        try (Stream<SummaryRow> rows = store.history()
                .summaries(new HistoryQuery("argon", List.of(), 0, Long.MAX_VALUE), step, ZoneOffset.UTC)) {
            return rows.collect(Collectors.toMap(
                    SummaryRow::ts, row -> row.values().get("flow").count()));
        }
    }

    private ClockWatch watch(long startingAt) {
        time.stepWallClock(Duration.ofMillis(startingAt - time.millis()));
        return new ClockWatch(time.clock(), () -> time.clock().nanos() / 1_000_000 + suspended, steps::add);
    }

    @Test
    void onlyWhatThisRunHasSentToNoBrokerIsDatedAnew() {
        try (Store store = open()) {
            read(store, UNSET);
        }
        List<Long> dates = List.of(UNSET, UNSET + 1, SET + 2, SET + 3, SET + 10);
        try (Store store = open()) {
            read(store, UNSET + 1);
            read(store, UNSET + 2);
            store.append(new Result(
                    Command.of("argon", new Order.Write(Map.of()), Origin.of(Origin.Kind.FAILSAFE, "")),
                    Outcome.superseded(""),
                    UNSET + 2));
            store.committed().await();
            store.sent(Lane.READINGS, 2);
            read(store, UNSET + 3);
            store.clockStepped(new ClockStep(UNSET + 5, SET + 5));
            read(store, SET + 10);

            assertThat(dates(store, Lane.READINGS)).isEqualTo(dates);
        }
        try (Store store = open()) {
            assertThat(dates(store, Lane.READINGS)).isEqualTo(dates);
            assertThat(dates(store, Lane.RESULTS)).containsExactly(SET + 2);
            assertThat(store.history().results("argon", SET, SET + 3, 5)).hasSize(1);
            assertThat(counts(store, Duration.ofMinutes(1))).isEqualTo(Map.of(UNSET, 1L, SET, 4L));
        }
    }

    @Test
    void aClockThatLosesItsTimeAndGetsItBackSpoilsNoDate() {
        try (Store store = open()) {
            read(store, SET);
            store.committed().await();
            store.clockStepped(new ClockStep(SET + 1, UNSET + 1));
            read(store, UNSET + 2);
            store.committed().await();
            store.clockStepped(new ClockStep(UNSET + 3, SET + 3));

            assertThat(dates(store, Lane.READINGS)).containsExactly(SET, SET + 2);
            assertThat(counts(store, Duration.ofMillis(1))).isEqualTo(Map.of(SET, 1L, SET + 2, 1L));
        }
    }

    @Test
    void historyThatHasLeftTheJournalMovesWithEachStep() throws IOException {
        try (Store store = open(640_000)) {
            // The third generation begins only when the database has the first.
            while (JournalFile.in(folder).stream().noneMatch(file -> file.generation() == 3)) {
                IntStream.range(0, 100).forEach(index -> read(store, UNSET + seq));
                store.committed().await();
            }
            store.clockStepped(new ClockStep(UNSET + 20_000, SET + HOUR + 20_000));
            store.committed().await();
            store.clockStepped(new ClockStep(SET + HOUR + 20_000, SET + 20_000));
        }

        try (Store store = open(640_000)) {
            assertThat(dates(store, Lane.READINGS))
                    .isEqualTo(LongStream.range(SET, SET + seq).boxed().toList());
            assertThat(counts(store, Duration.ofSeconds(20))).isEqualTo(Map.of(SET, seq));
            assertThat(counts(store, Duration.ofMinutes(1))).isEqualTo(Map.of(SET, seq));
            assertThat(counts(store, Duration.ofHours(1))).isEqualTo(Map.of(SET - UNSET, seq));
        }
    }

    @Test
    void anUnsetClockAndItsStepAreLoggedAndAnEventInTransitIsCorrected() {
        try (Logs logs = Logs.capture()) {
            ClockWatch watch = watch(UNSET);
            time.advanceMillis(100);
            time.stepWallClock(Duration.ofMillis(SET - UNSET));

            assertThat(watch.date(UNSET + 99)).isEqualTo(SET + 99);
            assertThat(watch.date(SET + 100)).isEqualTo(SET + 100);
            assertThat(steps).containsExactly(new ClockStep(UNSET + 100, SET + 100));
            assertThat(logs.lines())
                    .anyMatch(line -> line.contains("clock: it is not set"))
                    .anyMatch(line -> line.contains("clock: it stepped from 1970-01-01T00:10:00.100Z"));
        }
    }

    @Test
    void neitherTuningNorASuspendedMachineIsAStep() {
        ClockWatch watch = watch(SET);
        for (int second = 0; second < 100; second++) {
            time.advanceMillis(1000);
            time.stepWallClock(Duration.ofMillis(80));
            watch.check();
        }
        suspended = HOUR;
        time.stepWallClock(Duration.ofHours(1));
        watch.check();

        assertThat(steps).isEmpty();
    }
}
