package dev.meterwire.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.InstantSource;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What each released format stored still opens, whole. A new version adds a dump here; none is ever changed. */
class FormatVersionsTest {
    @TempDir
    Path folder;

    @Test
    void version1() throws IOException, SQLException {
        try (var connection = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("store.db"));
                Statement statement = connection.createStatement()) {
            statement.executeUpdate(Files.readString(Path.of("src/test/resources/store/version-1.sql")));
        }

        try (Store store = Store.open(StoreConfig.in(folder), Set.of("main"), InstantSource.system(), status -> {})) {
            assertThat(Stream.of(Lane.values())
                            .flatMap(lane -> store.read(lane, 0, 10).await().entries().stream())
                            .map(FormatVersionsTest::json))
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
        }
    }

    private static String json(Entry entry) {
        Durable event = entry.event();
        Json.Content content = event instanceof Reading reading
                ? EventJson.of(reading)
                : event instanceof Result result ? EventJson.of(result) : EventJson.of((ArchiveRecord) event);
        return new String(Json.object(content), UTF_8).replace('"', '\'');
    }
}
