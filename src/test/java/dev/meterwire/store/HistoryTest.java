package dev.meterwire.store;

import static dev.meterwire.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.HeldBackPoll;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.WallClock;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryTest {
    private static final long MINUTE = 60_000;
    private static final long HOUR = 60 * MINUTE;
    private static final long DAY = 24 * HOUR;
    private static final long START = WallClock.BUILD_DATE.toEpochMilli() / DAY * DAY + 100 * DAY;
    private static final HistoryQuery ALL = new HistoryQuery("argon", List.of(), Long.MIN_VALUE, Long.MAX_VALUE);

    @TempDir
    Path folder;

    private final AtomicReference<StoreStatus> status = new AtomicReference<>();
    private HistoryConfig kept = HistoryConfig.DEFAULT;
    private long limit = StoreConfig.DEFAULT_LIMIT;
    private long now = START;
    private long seq;

    private StoreConfig config() {
        return new StoreConfig(folder, limit, StoreConfig.DEFAULT_SYNC, StoreConfig.DEFAULT_ARCHIVE_RETENTION, kept);
    }

    private Store open() {
        return Store.open(config(), Set.of("main"), () -> Instant.ofEpochMilli(now), status::set);
    }

    private Reading flow(long ts, double flow) {
        return new Reading("argon", ++seq, ts, Map.of("flow", Value.of(flow)));
    }

    private static <T> List<T> all(Stream<T> stream) {
        try (stream) {
            return stream.toList();
        }
    }

    private List<SummaryRow> summaries(HistoryQuery query, long step) {
        return all(History.of(config()).summaries(query, Duration.ofMillis(step), ZoneOffset.UTC));
    }

    private List<Reading> readings() {
        return all(History.of(config()).readings(ALL));
    }

    /** Checks while all is in the journal, and again when it is in the database and no agent runs. */
    private void appendAndCheck(Consumer<Store> append, Runnable check) {
        try (Store store = open()) {
            append.accept(store);
            store.committed().await();
            check.run();
        }
        check.run();
    }

    private static SummaryRow row(long ts, double min, double mean, double max, double first, double last, long count) {
        return new SummaryRow(ts, Map.of("flow", new Summary(min, mean, max, first, last, count)));
    }

    @Test
    void aSpikeStaysAFaultIsInNoSummaryAndAGapStaysAGap() {
        List<Reading> readings = List.of(
                flow(START, 10),
                flow(START + 1, 90),
                new Reading("argon", 3, START + 2, Map.of("flow", Value.fault(Quality.SENSOR_FAULT))),
                flow(START + 3, 20),
                new Reading("argon", 5, START + MINUTE, Map.of("flow", new Value.Substituted(7))),
                flow(START + 3 * MINUTE, 40));

        appendAndCheck(store -> readings.forEach(store::append), () -> {
            assertThat(summaries(ALL, MINUTE))
                    .containsExactly(row(START, 10, 40, 90, 10, 20, 3), row(START + 3 * MINUTE, 40, 40, 40, 40, 40, 1));
            assertThat(summaries(ALL, HOUR)).containsExactly(row(START, 10, 40, 90, 10, 40, 4));
            assertThat(readings()).isEqualTo(readings);
            assertThat(History.of(config()).newest("argon")).hasValue(START + 3 * MINUTE);
        });
    }

    @Test
    void pollsThatADeadbandHeldBackAreInSummariesButAreNoReadings() {
        Reading published = flow(START, 10);

        appendAndCheck(
                store -> {
                    store.append(published);
                    store.append(Sample.of(new HeldBackPoll("argon", START + 1, Map.of("flow", Value.of(11)))));
                },
                () -> {
                    assertThat(List.of(1000L, MINUTE, HOUR))
                            .allSatisfy(step -> assertThat(summaries(ALL, step))
                                    .containsExactly(row(START, 10, 10.5, 11, 10, 11, 2)));
                    assertThat(readings()).containsExactly(published);
                });
    }

    @Test
    void everyStepAndRangeEqualsWhatThePollsGiveAcrossRestarts() {
        Random random = new Random(1);
        List<Reading> polls = new ArrayList<>();
        long ts = START;
        for (int run = 0; run < 3; run++) {
            try (Store store = open()) {
                for (int poll = 0; poll < 1500; poll++) {
                    ts += 1 + random.nextInt(random.nextInt(200) == 0 ? 4_000_000 : 5000);
                    Value flow = Value.of(random.nextInt(4000) / 8.0);
                    polls.add(new Reading(
                            "argon",
                            ++seq,
                            ts,
                            random.nextBoolean() ? Map.of("flow", flow) : Map.of("flow", flow, "slow", Value.of(1))));
                    store.append(polls.get(polls.size() - 1));
                    store.append(new Reading("neon", seq, ts, Map.of("flow", Value.of(-1))));
                }
                store.committed().await();
                long from = START + random.nextInt(3) * HOUR;
                long to = from + (1 + random.nextInt(20)) * HOUR;
                for (long step : List.of(700L, 90_000L, 7 * MINUTE, HOUR, DAY)) {
                    assertThat(summaries(new HistoryQuery("argon", List.of("flow"), from, to), step))
                            .isEqualTo(expected(polls, from, to, step));
                }
                assertThat(readings()).isEqualTo(polls);
            }
        }
    }

    private static List<SummaryRow> expected(List<Reading> polls, long from, long to, long step) {
        Map<Long, List<Double>> steps = new TreeMap<>();
        polls.stream()
                .filter(poll -> poll.ts() >= from && poll.ts() < to)
                .forEach(poll -> steps.computeIfAbsent(poll.ts() / step * step, start -> new ArrayList<>())
                        .add(poll.values().get("flow").number().orElseThrow()));
        List<SummaryRow> rows = new ArrayList<>();
        steps.forEach((start, flows) -> rows.add(row(
                start,
                Collections.min(flows),
                flows.stream().mapToDouble(flow -> flow).sum() / flows.size(),
                Collections.max(flows),
                flows.get(0),
                flows.get(flows.size() - 1),
                flows.size())));
        return rows;
    }

    @Test
    void daysBeginAtTheZonesMidnight() {
        appendAndCheck(
                store -> Stream.of(flow(START + 20 * HOUR, 1), flow(START + 21 * HOUR, 2))
                        .forEach(store::append),
                () -> assertThat(all(
                                History.of(config()).summaries(ALL, Duration.ofDays(1), ZoneId.of("Europe/Moscow"))))
                        .extracting(SummaryRow::ts)
                        .containsExactly(START - 3 * HOUR, START + 21 * HOUR));
    }

    @Test
    void statesKeepTheirChanges() {
        List<Value> gates = List.of(
                Value.of("open"),
                Value.of("open"),
                Value.of("closed"),
                Value.of("closed"),
                Value.fault(Quality.INVALID),
                Value.of("open"));

        appendAndCheck(
                store -> IntStream.range(0, gates.size())
                        .forEach(index -> store.append(new Reading(
                                "argon",
                                index + 1L,
                                START + index * HOUR,
                                Map.of("gate", gates.get(index), "flow", Value.of(index))))),
                () -> assertThat(all(History.of(config())
                                .changes(new HistoryQuery("argon", List.of(), START + 3 * HOUR + 1, Long.MAX_VALUE))))
                        .containsExactly(
                                new StateChange(START + 3 * HOUR + 1, "gate", gates.get(3)),
                                new StateChange(START + 4 * HOUR, "gate", gates.get(4)),
                                new StateChange(START + 5 * HOUR, "gate", gates.get(5))));
    }

    @Test
    void eachGrainExpiresInItsTimeAndACoarserOneStandsIn() {
        now = START + 40 * DAY;
        try (Store store = open()) {
            store.addHistory(LongStream.of(-800 * DAY, 0, 29 * DAY, 30 * DAY, 40 * DAY)
                            .boxed()
                            .flatMap(day -> Stream.of(flow(START + day + 61_000, 1), flow(START + day + 62_000, 3))))
                    .await();
            assertThat(store.head(Lane.READINGS)).as("nothing for brokers").isZero();
        }
        open().close();

        assertThat(summaries(ALL, 1000))
                .extracting(
                        row -> row.ts() - START, row -> row.values().get("flow").count())
                .containsExactly(
                        tuple(0L, 2L), tuple(29 * DAY, 2L), tuple(30 * DAY + MINUTE, 2L), tuple(40 * DAY + MINUTE, 2L));
        assertThat(readings()).hasSize(2);

        kept = HistoryConfig.OFF;
        open().close();
        kept = HistoryConfig.DEFAULT;
        assertThat(summaries(ALL, HOUR)).as("turned off, it is deleted").isEmpty();
    }

    @Test
    void itGivesWayBeforeAnyUndeliveredReadingOrArchiveRecord() {
        limit = 300_000;
        try (Store store = open()) {
            store.append(new ArchiveRecord("inlet", "daily", LocalDateTime.of(2027, 1, 1, 0, 0), START, Map.of(), ""));
            store.advance("main", Lane.ARCHIVES, 1);
            store.addHistory(LongStream.range(0, 30_000).mapToObj(second -> flow(START + second * 1000, second / 7.0)))
                    .await();
        }
        assertThat(readings())
                .hasSizeBetween(1000, 25_000)
                .last()
                .extracting(Reading::seq)
                .isEqualTo(30_000L);
        assertThat(summaries(ALL, DAY).get(0).values().get("flow").count()).isEqualTo(30_000);

        try (Store store = open()) {
            LongStream.range(30_000, 35_500).forEach(second -> store.append(flow(START + second * 1000, second / 7.0)));
        }
        try (Store store = open()) {
            assertThat(store.read(Lane.READINGS, 0, 10_000).await().entries()).hasSize(5500);
            assertThat(store.read(Lane.ARCHIVES, 0, 10).await().entries()).hasSize(1);
        }
        assertThat(status.get().dropped()).isZero();
        assertThat(folder.resolve("store.db").toFile().length()).isLessThanOrEqualTo(limit);
    }

    @Test
    void oldMinutesGiveWayBeforeTheNewestPolls() {
        limit = 300_000;
        now = START + 10 * DAY;
        try (Store store = open()) {
            store.addHistory(
                            LongStream.range(0, 10 * DAY / MINUTE).mapToObj(minute -> flow(START + minute * MINUTE, 1)))
                    .await();
        }

        assertThat(readings()).hasSizeGreaterThan(50);
        assertThat(summaries(ALL, MINUTE)).hasSizeBetween(31 * 60, 7 * 24 * 60);
        assertThat(summaries(ALL, HOUR)).hasSize(10 * 24);
    }

    @Test
    void theLastHourOfReadingsIsSparedWholeThoughItsNewestRowIsShort() throws SQLException {
        try (Store store = open()) {
            store.addHistory(LongStream.rangeClosed(0, 40 * 60).mapToObj(minute -> flow(START + minute * MINUTE, 1)))
                    .await();
            store.addHistory(Stream.of(flow(START + 40 * HOUR + MINUTE, 1))).await();
        }

        HistoryRetention retention = new HistoryRetention(kept, () -> Instant.ofEpochMilli(now));
        try (Database database = Database.open(folder.resolve("store.db"), config())) {
            String minutes = "SELECT count(*) FROM history_minutes";
            for (long all = database.number(minutes); database.number(minutes) == all; ) {
                assertThat(retention.evict(database)).isTrue();
            }
            database.commit();
        }

        assertThat(readings()).hasSizeBetween(60, 2 * 60);
    }

    @Test
    void whatAKillLeftInTheJournalExpiresToo(@TempDir Path killed) {
        try (Store store = open()) {
            store.append(flow(START, 1));
            store.committed().await();
            StoreFiles.copy(folder, killed);
        }
        folder = killed;
        now = START + 2 * DAY;

        try (Store store = open()) {
            eventually().untilAsserted(() -> assertThat(readings()).isEmpty());
            assertThat(summaries(ALL, MINUTE)).containsExactly(row(START, 1, 1, 1, 1, 1, 1));
            assertThat(store.read(Lane.READINGS, 0, 10).await().entries())
                    .as("it is still owed to the broker")
                    .hasSize(1);
        }
    }

    @Test
    void theArchiveHasEachPeriodOnceAsItWasCollectedLast() {
        LocalDateTime first = LocalDateTime.of(2027, 1, 1, 0, 0);
        BiConsumer<Store, String> collect = (store, text) -> {
            String[] words = text.split(" ", -1);
            store.append(new ArchiveRecord(
                    words[0],
                    words[1],
                    first.plusDays(Long.parseLong(words[2])),
                    START,
                    Map.of("volume", Value.of(text)),
                    ""));
        };
        try (Store store = open()) {
            Stream.of("inlet daily 2 old", "inlet daily 1", "inlet daily 9", "inlet hourly 1", "outlet daily 1")
                    .forEach(text -> collect.accept(store, text));
        }

        appendAndCheck(
                store -> Stream.of("inlet daily 2 new", "inlet daily 0").forEach(text -> collect.accept(store, text)),
                () -> assertThat(all(
                                History.of(config()).archive("inlet", "daily", LocalDateTime.MIN, first.plusDays(2))))
                        .extracting(record -> record.values().get("volume").display())
                        .containsExactly("inlet daily 0", "inlet daily 1", "inlet daily 2 new"));
    }

    @Test
    void resultsAreFoundByDeviceAndTime() {
        List<Result> results = IntStream.range(0, 10)
                .mapToObj(index -> new Result(
                        Command.of(
                                index % 2 == 0 ? "argon" : "neon",
                                new Order.Write(Map.of()),
                                Origin.of(Origin.Kind.CONSOLE, "")),
                        Outcome.superseded(""),
                        START + index))
                .toList();

        appendAndCheck(
                store -> results.forEach(store::append),
                () -> assertThat(History.of(config()).results("argon", START + 1, START + 8, 2))
                        .containsExactly(results.get(4), results.get(6)));
    }

    @Test
    void aFolderWithoutAStoreHasNoHistoryAndStaysEmpty() {
        assertThat(summaries(ALL, MINUTE)).isEmpty();
        assertThat(History.of(config()).newest("argon")).isEmpty();
        assertThat(folder).isEmptyDirectory();
    }
}
