package dev.meterwire.store;

import static dev.meterwire.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.event.Value;
import dev.meterwire.testing.Logs;
import dev.meterwire.testing.VirtualTime;
import io.vertx.core.Future;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoreTest {
    private static final Origin ORIGIN = new Origin(Origin.Kind.BROKER, "main", "request 7");

    @TempDir
    Path folder;

    private final AtomicReference<StoreStatus> status = new AtomicReference<>();
    private final VirtualTime wall = new VirtualTime();

    private Store open(String... brokers) {
        return open(StoreConfig.in(folder), brokers);
    }

    private Store open(StoreConfig config, String... brokers) {
        return Store.open(config, Set.of(brokers), wall, status::set);
    }

    private Store openOrRunWithout() {
        return Store.openOrRunWithout(StoreConfig.in(folder), Set.of("main"), wall, status::set);
    }

    /** Its file is all readings, and nothing in it expires. */
    private static StoreConfig withoutHistory(Path data) {
        return new StoreConfig(
                data,
                StoreConfig.DEFAULT_LIMIT,
                StoreConfig.DEFAULT_SYNC,
                StoreConfig.DEFAULT_ARCHIVE_RETENTION,
                HistoryConfig.OFF);
    }

    private static Reading reading(String device, long seq) {
        return new Reading(device, seq, 1_000 + seq, Map.of("flow", Value.of(seq / 7.0)));
    }

    private ArchiveRecord archive(int hour) {
        return new ArchiveRecord(
                "inlet",
                "hourly",
                LocalDateTime.of(2026, 12, 1, 0, 0).plusHours(hour),
                wall.millis(),
                Map.of("volume", Value.of(hour)),
                "at " + hour);
    }

    private static void append(Store store, Stream<? extends Durable> events) {
        AtomicInteger count = new AtomicInteger();
        events.forEach(event -> {
            store.append(event);
            if (count.incrementAndGet() % 100 == 0) {
                store.committed().await();
            }
        });
        store.committed().await();
    }

    private static Stream<Reading> readings(int first, int last) {
        return IntStream.rangeClosed(first, last).mapToObj(seq -> reading("argon", seq));
    }

    private static List<Durable> all(Store store, Lane lane) {
        return store.read(lane, 0, 1_000_000).await().entries().stream()
                .map(Entry::event)
                .toList();
    }

    private void sql(String statement) throws SQLException {
        try (var connection = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("store.db"));
                Statement update = connection.createStatement()) {
            update.execute(statement);
        }
    }

    @Test
    void everyKindOfEventComesBackAsItWasAfterARestart() {
        Map<String, Value> values = Map.of(
                "a",
                Value.of(123456791.125),
                "b",
                Value.of(1e-300),
                "c",
                Value.of(true),
                "d",
                Value.of("нефть"),
                "e",
                Value.fault(Quality.SENSOR_FAULT),
                "f",
                new Value.Substituted(0.7),
                "g",
                Value.of(-9.3e18));
        Command command = Command.of("argon", new Order.Run("ramp", values), ORIGIN)
                .withId("c1")
                .expiring(5L);
        Result result = new Result(command, Outcome.failed(Reason.REFUSED, "no", values), values, 9);
        AlarmStatus alarm = new AlarmStatus(
                "high",
                AlarmStatus.State.ACTIVE,
                AlarmStatus.Severity.CRITICAL,
                "oil",
                "a",
                "Too high",
                "a is 5",
                Value.of(5),
                true,
                10);
        try (Store store = open("main")) {
            Stream.of(new Reading("oil", 4, 5, values), result, alarm, archive(3))
                    .forEach(store::append);
        }

        try (Store store = open("main")) {
            assertThat(all(store, Lane.READINGS)).containsExactly(new Reading("oil", 4, 5, values));
            assertThat(all(store, Lane.RESULTS)).containsExactly(result, alarm);
            assertThat(all(store, Lane.ARCHIVES))
                    .singleElement()
                    .usingRecursiveComparison()
                    .ignoringFields("position")
                    .isEqualTo(archive(3));
            assertThat(store.checkpoint("inlet").archivePosition()).isEqualTo("at 3");
        }
    }

    @Test
    void watchersHearOfAnEntryOnlyOnceAnotherProcessCouldReadIt() {
        try (Store store = open("main")) {
            CompletableFuture<OptionalLong> visible = new CompletableFuture<>();
            store.watch((lane, entries) ->
                    visible.complete(History.of(StoreConfig.in(folder)).newest("argon")));
            store.append(reading("argon", 1));

            assertThat(visible.join()).hasValue(reading("argon", 1).ts());
        }
    }

    @Test
    void aReadingLeavesWhenEveryBrokerHasItAndSeqAndIdsGoOn() {
        try (Store store = open("fast", "slow")) {
            append(store, readings(1, 10));
            store.advance("fast", Lane.READINGS, 10);
            store.advance("slow", Lane.READINGS, 4);
        }
        try (Store store = open("fast", "slow")) {
            assertThat(all(store, Lane.READINGS))
                    .containsExactlyElementsOf(readings(5, 10).toList());
            assertThat(status.get().backlogs())
                    .isEqualTo(Map.of("fast", new StoreStatus.Backlog(0, 0), "slow", new StoreStatus.Backlog(6, 1005)));
        }
        open("fast").close();

        try (Store store = open("fast")) {
            assertThat(all(store, Lane.READINGS))
                    .as("a broker that was removed holds nothing back")
                    .isEmpty();
            assertThat(store.checkpoint("argon").seq()).isEqualTo(10);
            assertThat(store.head(Lane.READINGS)).isEqualTo(10);
        }
    }

    @Test
    void filesCopiedAtAnyMomentHoldTheSeqOfTheirLastReading(@TempDir Path copy) {
        try (Store store = open("main")) {
            eventually().until(() -> status.get() != null);
            append(store, Stream.concat(readings(1, 3), Stream.of(reading("neon", 70))));
            store.watch((lane, entries) -> StoreFiles.copy(folder, copy));
            append(store, readings(4, 4));
        }

        try (Store store = open(StoreConfig.in(copy), "main")) {
            assertThat(Stream.of("argon", "neon")
                            .map(device -> store.checkpoint(device).seq()))
                    .containsExactly(4L, 70L);
        }
    }

    @Test
    void archivesStayForALaterBrokerUntilTheirTimeIsUpButOldResultsAreNotForIt() {
        try (Store store = open("main")) {
            append(
                    store,
                    Stream.of(
                            archive(1),
                            new Result(
                                    Command.of("argon", new Order.Write(Map.of()), ORIGIN),
                                    Outcome.superseded(""),
                                    1)));
            wall.stepWallClock(Duration.ofDays(200));
            append(store, Stream.of(archive(2)));
            store.advance("main", Lane.ARCHIVES, 2);
        }
        try (Store store = open("main", "later")) {
            assertThat(all(store, Lane.ARCHIVES)).hasSize(2);
            assertThat(store.cursor("later", Lane.ARCHIVES)).isZero();
            assertThat(store.cursor("later", Lane.RESULTS)).isEqualTo(1);
            wall.stepWallClock(Duration.ofDays(200));
        }
        try (Store store = open("main", "later")) {
            assertThat(all(store, Lane.ARCHIVES)).as("old, but not delivered").hasSize(2);
            store.advance("later", Lane.ARCHIVES, 2);
        }
        try (Store store = open("main", "later")) {
            assertThat(all(store, Lane.ARCHIVES)).hasSize(1);
        }
    }

    @Test
    void aCommandWithoutAResultIsFoundInterrupted() {
        Command finished = Command.of("argon", new Order.Write(Map.of("gate", Value.of("open"))), ORIGIN);
        Command cut = Command.of("argon", new Order.Write(Map.of("gate", Value.of("closed"))), ORIGIN);
        try (Store store = open("main")) {
            store.begin(finished).await();
            store.begin(cut).await();
            store.append(new Result(finished, Outcome.superseded(""), 1));
        }

        try (Store store = open("main")) {
            assertThat(store.interrupted()).containsExactly(cut);
        }
    }

    @Test
    void atTheLimitTheOldestReadingsGoFirstAndEachIsCounted() throws IOException {
        StoreConfig small =
                new StoreConfig(folder, 100_000, StoreConfig.DEFAULT_SYNC, StoreConfig.DEFAULT_ARCHIVE_RETENTION);
        try (Logs logs = Logs.capture();
                Store store = open(small, "main")) {
            append(store, IntStream.range(0, 100).mapToObj(this::archive));
            append(store, readings(1, 20_000));
            assertThat(logs.lines())
                    .filteredOn(line -> line.contains("store_limit is reached"))
                    .hasSize(1);
        }
        try (Store store = open(small, "main")) {
            List<Durable> kept = all(store, Lane.READINGS);
            assertThat(kept)
                    .hasSizeGreaterThan(1000)
                    .containsExactlyElementsOf(
                            readings(20_001 - kept.size(), 20_000).toList());
            assertThat(all(store, Lane.ARCHIVES)).hasSize(100);
            eventually()
                    .untilAsserted(() -> assertThat(status.get())
                            .extracting(StoreStatus::dropped)
                            .isEqualTo(20_000L - kept.size()));

            append(store, IntStream.range(100, 5000).mapToObj(this::archive));
            append(store, readings(20_001, 20_001));
            assertThat(all(store, Lane.READINGS)).as("live data goes on").endsWith(reading("argon", 20_001));
        }
        assertThat(Files.size(folder.resolve("store.db"))).isLessThanOrEqualTo(100_000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"header", "pages", "truncated"})
    void aDamagedStoreIsSetAsideAndANewOneStarted(String damage) throws IOException {
        try (Store store = open(withoutHistory(folder), "main")) {
            append(store, readings(1, 2000));
        }
        Path file = folder.resolve("store.db");
        byte[] bytes = Files.readAllBytes(file);
        byte[] damaged = damage.equals("truncated") ? Arrays.copyOf(bytes, bytes.length / 2) : bytes;
        if (!damage.equals("truncated")) {
            Arrays.fill(damaged, damage.equals("header") ? 0 : 20_480, 30_720, (byte) 0x55);
        }
        Files.write(file, damaged);

        try (Logs logs = Logs.capture();
                Store store = open(withoutHistory(folder), "main")) {
            all(store, Lane.READINGS);
            append(store, readings(2001, 2001));

            assertThat(all(store, Lane.READINGS)).containsExactly(reading("argon", 2001));
            assertThat(logs.lines()).anyMatch(line -> line.startsWith("ERROR THE STORE IS DAMAGED"));
        }
        assertThat(status.get().fault()).contains("set aside");
        try (Stream<Path> files = Files.walk(folder)) {
            assertThat(files.filter(path -> path.toString().matches(".*damaged-.*store.db")))
                    .singleElement()
                    .satisfies(aside -> assertThat(aside).hasBinaryContent(damaged));
        }
    }

    @Test
    void aDamagedStoreThatCannotBeMovedAtOnceIsReplacedWhenItCan() throws IOException {
        StoreConfig config = withoutHistory(folder.resolve("data"));
        try (Store store = open(config, "main")) {
            append(store, readings(1, 2000));
        }
        Path file = config.folder().resolve("store.db");
        byte[] bytes = Files.readAllBytes(file);
        Arrays.fill(bytes, 20_480, 30_720, (byte) 0x55);
        Files.write(file, bytes);

        try (Store store = open(config, "main")) {
            Path away = Files.move(config.folder(), folder.resolve("away"));
            assertThatThrownBy(() -> all(store, Lane.READINGS)).hasMessageContaining("cannot be moved aside");
            Files.move(away, config.folder());
            append(store, readings(2001, 2001));

            assertThat(all(store, Lane.READINGS)).containsExactly(reading("argon", 2001));
        }
    }

    @Test
    void aFlippedBitInARowIsALossAndNeverANumber() throws SQLException {
        try (Store store = open("main")) {
            append(store, readings(1, 3));
        }
        sql(
                "UPDATE readings SET body = (SELECT CAST(substr(body, 1, 4) || x'7f' || substr(body, 6) AS BLOB)) WHERE id = 2");

        try (Store store = open("main")) {
            assertThat(all(store, Lane.READINGS)).containsExactly(reading("argon", 1), reading("argon", 3));
        }
        assertThat(status.get().dropped()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"value = '2'", "value = '9'", "value = '1q'", "name = 'cursor/mail/readings'"})
    void aDamagedCursorRepeatsReadingsAndSkipsNone(String damage) throws SQLException {
        try (Store store = open("main", "other")) {
            append(store, readings(1, 3));
            store.advance("main", Lane.READINGS, 1);
            store.advance("other", Lane.READINGS, 3);
        }
        sql("UPDATE marks SET " + damage + " WHERE name = 'cursor/main/readings'");

        try (Store store = open("main", "other")) {
            assertThat(store.cursor("main", Lane.READINGS)).isZero();
            assertThat(store.cursor("other", Lane.READINGS)).isEqualTo(3);
            assertThat(all(store, Lane.READINGS)).containsExactly(reading("argon", 2), reading("argon", 3));
        }
    }

    @Test
    void aDamagedCursorOfResultsIsNotTakenForANewBroker() throws SQLException {
        try (Store store = open("main")) {
            store.append(new Result(Command.of("argon", new Order.Write(Map.of()), ORIGIN), Outcome.superseded(""), 1));
        }
        sql("UPDATE marks SET value = '1' WHERE name = 'cursor/main/results'");

        try (Store store = open("main")) {
            assertThat(store.cursor("main", Lane.RESULTS)).isZero();
        }
    }

    @Test
    void aBrokerThatIsAddedGetsNoReadingThatWasDeliveredBefore() {
        try (Store store = open("main")) {
            append(store, readings(1, 3));
            store.advance("main", Lane.READINGS, 2);
            eventually().until(() -> all(store, Lane.READINGS).size() == 1);
            store.serve(Set.of("main", "later"));

            assertThat(all(store, Lane.READINGS)).containsExactly(reading("argon", 3));
        }
    }

    @Test
    void notesAreKeptAndRemoved() {
        try (Store store = open("main")) {
            store.putNote("total/argon", "1").await();
            store.putNote("total/neon", "2").await();
            store.putNoteSoon("total/argon", "3");
            store.putNoteSoon("other", "4");
        }
        try (Store store = open("main")) {
            assertThat(store.notes("total/")).isEqualTo(Map.of("argon", "3", "neon", "2"));
            store.removeNote("total/neon").await();
        }
        try (Store store = open("main")) {
            assertThat(store.notes("total/")).isEqualTo(Map.of("argon", "3"));
        }
    }

    @Test
    void withoutAUsableFolderNothingPretendsToBeStored() throws IOException {
        StoreConfig config =
                StoreConfig.in(Files.createFile(folder.resolve("file")).resolve("data"));
        try (Logs logs = Logs.capture();
                Store store = Store.openOrRunWithout(config, Set.of("main"), wall, status::set)) {
            store.append(reading("argon", 1));

            assertThat(List.of(
                            store.putNote("a", "b"),
                            store.removeNote("c"),
                            store.committed(),
                            store.begin(Command.of("argon", new Order.Write(Map.of()), ORIGIN))))
                    .allMatch(Future::failed);
            assertThat(store.note("a")).contains("b");
            assertThat(store.checkpoint("argon").seq()).isEqualTo(1);
            String cause = folder.resolve("file") + " is not a folder";
            assertThat(status.get().fault())
                    .isEqualTo(
                            "running without a store: the data_dir " + config.folder() + " cannot be used: " + cause);
            assertThatThrownBy(() -> store.history().newest("argon")).hasMessageEndingWith("cannot be read: " + cause);
            assertThat(logs.lines()).anyMatch(line -> line.startsWith("ERROR RUNNING WITHOUT A STORE"));
        }
    }

    @Test
    void aStoreThatCanOnlyBeReadStillGivesItsNotesAndKeepsASecondAgentOut() throws IOException {
        try (Store store = open("main")) {
            append(store, readings(1, 3));
            store.putNote("total", "7").await();
        }
        Files.createDirectory(folder.resolve("journal-0"));

        try (Store store = openOrRunWithout()) {
            assertThat(store.committed().failed()).isTrue();
            assertThat(store.note("total")).contains("7");
            assertThat(store.checkpoint("argon").seq()).isEqualTo(3);
            assertThatThrownBy(this::openOrRunWithout).hasMessageContaining("another meterwire is using");
        }
    }

    @Test
    void aNewerFormatIsRefusedUntouched() throws IOException, SQLException {
        open("main").close();
        sql("PRAGMA user_version = 3");
        byte[] before = Files.readAllBytes(folder.resolve("store.db"));

        assertThatThrownBy(() -> open("main"))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("has format 3, from a later meterwire");
        assertThatThrownBy(this::openOrRunWithout).hasMessageContaining("has format 3");
        assertThat(folder.resolve("store.db")).hasBinaryContent(before);
    }

    @Test
    void aSecondAgentOnTheFolderIsRefused() {
        try (Store first = open("main")) {
            assertThatThrownBy(() -> open("main"))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("another meterwire is using");
        }
        open("main").close();
    }

    @Test
    void whileTheDiskIsBehindTheOldestReadingsAreShedAndNoArchiveRecord() {
        WriteBuffer buffer = new WriteBuffer();
        buffer.add(archive(1));
        readings(1, WriteBuffer.CAPACITY + 9).forEach(buffer::add);

        assertThat(buffer.takeOverflow()).isEqualTo(10);
        assertThat(buffer.take(2).events()).startsWith(archive(1), reading("argon", 11));
    }

    @Test
    void theArchivePositionNeverPassesARecordThatWasShed() {
        WriteBuffer buffer = new WriteBuffer();
        IntStream.rangeClosed(0, WriteBuffer.CAPACITY).mapToObj(this::archive).forEach(buffer::add);
        assertThat(buffer.take(Integer.MAX_VALUE).events()).endsWith(archive(WriteBuffer.CAPACITY - 1));

        buffer.add(archive(WriteBuffer.CAPACITY + 1));

        assertThat(buffer.take(1).events())
                .containsExactly(archive(WriteBuffer.CAPACITY + 1).withoutPosition());
    }

    @Property(seed = "1", tries = 2000)
    void anyNumberIsStoredExactly(@ForAll long seed, @ForAll @IntRange(max = 6) int decimals) {
        Random random = new Random(seed);
        List<Value> values = List.of(
                Value.of(Double.longBitsToDouble(random.nextLong())),
                Value.of(random.nextInt() / Math.pow(10, decimals)));
        RowWriter writer = new RowWriter().whole(seed);
        values.forEach(writer::value);

        RowReader reader = RowReader.of(writer.finish()).orElseThrow();

        assertThat(reader.whole()).isEqualTo(seed);
        assertThat(List.of(reader.value(), reader.value())).isEqualTo(values);
    }
}
