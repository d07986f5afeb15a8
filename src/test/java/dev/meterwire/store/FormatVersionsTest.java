package dev.meterwire.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What each released format stored still opens, whole. A new version adds a dump here; none is ever changed. */
class FormatVersionsTest {
    private static final Path DUMPS = Path.of("src/test/resources/store");
    private static final long NEW_YEAR = Instant.parse("2027-01-01T00:00:00Z").toEpochMilli();
    private static final HistoryQuery OIL = new HistoryQuery("oil", List.of("a"), 0, Long.MAX_VALUE);

    @TempDir
    Path folder;

    @Test
    void version1() throws IOException, SQLException {
        load("version-1.sql");

        for (int start = 0; start < 2; start++) {
            try (Store store = open(folder)) {
                assertHasVersion1(store);
            }
        }
    }

    @Test
    void version1IsReadWithoutBeingMigrated() throws IOException, SQLException {
        load("version-1.sql");
        byte[] before = Files.readAllBytes(folder.resolve("store.db"));

        assertThat(hourly(History.of(StoreConfig.in(folder)))).hasSize(1);
        assertThat(minutes(History.of(StoreConfig.in(folder)))).isEmpty();
        assertThat(folder.resolve("store.db")).hasBinaryContent(before);
    }

    @Test
    void aMigrationThatIsKilledAnywhereLeavesVersion1Whole(@TempDir Path copies) throws IOException, SQLException {
        load("version-1.sql");
        try (EventTables tables = new EventTables(Database.open(folder.resolve("store.db"), StoreConfig.in(folder)))) {
            Schema.upgrade(tables);
            tables.database().commit();
            StoreFiles.copy(folder, copies);
        }
        byte[] log = Files.readAllBytes(copies.resolve("store.db-wal"));

        for (int tenths = 0; tenths <= 10; tenths++) {
            Path killed = copies.resolve("killed" + tenths);
            StoreFiles.copy(copies, killed);
            Files.write(killed.resolve("store.db-wal"), Arrays.copyOf(log, log.length * tenths / 10));
            try (Store store = open(killed)) {
                assertHasVersion1(store);
            }
        }
    }

    /** The database of one run, and the journal of a second that was killed. In each, the clock stepped by 5 s. */
    @Test
    void version2() throws IOException, SQLException {
        load("version-2.sql");
        Files.write(
                folder.resolve("journal-1"),
                HexFormat.of()
                        .parseHex(Files.readString(DUMPS.resolve("version-2-journal.hex"))
                                .replaceAll("\\s", "")));
        String values =
                "'values':{'a':61.3,'b':true,'c':'gas','d':null,'e':0.7,'f':1.0E-30},'quality':{'d':'sensor_fault','e':'substituted'}}";
        String outcome = "'status':'failed','reason':'not_applied','message':'no','values':{'setpoint':4}";

        for (int start = 0; start < 2; start++) {
            try (Store store = open(folder)) {
                assertThat(entries(store))
                        .containsExactly(
                                "{'id':'c0'," + outcome + ",'ts':1798761600000}",
                                "high0 ACTIVE CRITICAL oil a Too high a is 61.3 61.3 true 1798761600000",
                                "{'id':'c1'," + outcome + ",'ts':1798761600010}",
                                "high1 ACTIVE CRITICAL oil a Too high a is 61.3 61.3 true 1798761600010",
                                "{'device':'inlet','kind':'hourly','period':'2026-12-20T14:00','ts':2,'values':{'volume':123456791.125}}",
                                "{'device':'inlet','kind':'hourly','period':'2026-12-20T15:00','ts':2,'values':{'volume':123456791.125}}",
                                "{'device':'oil','seq':41,'ts':1798761600000," + values,
                                "{'device':'oil','seq':42,'ts':1798761600010," + values);
                assertThat(store.checkpoint("oil").seq()).isEqualTo(42);
                assertThat(store.checkpoint("inlet").archivePosition()).isEqualTo("there 1");
                assertThat(store.cursor("main", Lane.ARCHIVES)).isEqualTo(2);
                assertThat(store.note("main/count")).contains("8");
                assertThat(store.interrupted())
                        .extracting(command -> command.order().summary())
                        .containsExactlyInAnyOrder("run ramp to=60", "run ramp to=61");
                assertThat(hourly(store.history())).hasSize(2);
                assertThat(minutes(store.history()))
                        .containsExactly(new SummaryRow(NEW_YEAR, Map.of("a", new Summary(0, 30.9, 61.3, 61.3, 1, 4))));
                try (Stream<Reading> readings = store.history().readings(OIL);
                        Stream<StateChange> changes =
                                store.history().changes(new HistoryQuery("oil", List.of("c"), 0, Long.MAX_VALUE))) {
                    assertThat(readings.map(Reading::seq)).containsExactly(41L, 42L);
                    assertThat(changes).containsExactly(new StateChange(NEW_YEAR, "c", Value.of("gas")));
                }
            }
        }
    }

    private void load(String dump) throws IOException, SQLException {
        try (var connection = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("store.db"));
                Statement statement = connection.createStatement()) {
            statement.executeUpdate(Files.readString(DUMPS.resolve(dump)));
        }
    }

    private static Store open(Path data) {
        return Store.open(StoreConfig.in(data), Set.of("main"), () -> Instant.ofEpochMilli(0), status -> {});
    }

    private static void assertHasVersion1(Store store) {
        assertThat(entries(store))
                .containsExactly(
                        "{'id':'c1','status':'failed','reason':'not_applied','message':'no','values':{'setpoint':4},'ts':3}",
                        "{'device':'inlet','kind':'hourly','period':'2026-12-20T14:00','ts':2,'values':{'volume':123456791.125}}",
                        "{'device':'oil','seq':42,'ts':1,'values':{'a':61.3,'b':true,'c':'gas','d':null,'e':0.7,'f':1.0E-30},"
                                + "'quality':{'d':'sensor_fault','e':'substituted'}}");
        assertThat(store.checkpoint("oil").seq()).isEqualTo(42);
        assertThat(store.checkpoint("inlet").archivePosition()).isEqualTo("there");
        assertThat(store.cursor("main", Lane.READINGS)).isEqualTo(1);
        assertThat(store.note("main/count")).contains("7");
        assertThat(store.interrupted())
                .singleElement()
                .satisfies(command -> assertThat(command.order().summary()).isEqualTo("run ramp to=60"));
        assertThat(hourly(store.history())).hasSize(1);
    }

    private static List<ArchiveRecord> hourly(History history) {
        try (Stream<ArchiveRecord> records = history.archive("inlet", "hourly", LocalDateTime.MIN, LocalDateTime.MAX)) {
            return records.toList();
        }
    }

    private static List<SummaryRow> minutes(History history) {
        try (Stream<SummaryRow> rows = history.summaries(OIL, Duration.ofMinutes(1), ZoneOffset.UTC)) {
            return rows.toList();
        }
    }

    private static List<String> entries(Store store) {
        return Stream.of(Lane.values())
                .flatMap(lane -> store.read(lane, 0, 10).await().entries().stream())
                .map(FormatVersionsTest::text)
                .toList();
    }

    private static String text(Entry entry) {
        Durable event = entry.event();
        if (event instanceof AlarmStatus alarm) {
            return Stream.of(
                            alarm.id(),
                            alarm.state(),
                            alarm.severity(),
                            alarm.device(),
                            alarm.point(),
                            alarm.message(),
                            alarm.cause(),
                            alarm.value().display(),
                            alarm.unacknowledged(),
                            alarm.ts())
                    .map(String::valueOf)
                    .collect(Collectors.joining(" "));
        }
        Json.Content content = event instanceof Reading reading
                ? EventJson.of(reading)
                : event instanceof Result result ? EventJson.of(result) : EventJson.of((ArchiveRecord) event);
        return new String(Json.object(content), UTF_8).replace('"', '\'');
    }
}
