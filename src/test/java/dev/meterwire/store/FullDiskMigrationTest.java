package dev.meterwire.store;

import static dev.meterwire.testing.Plant.ROOT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.Models;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The real process finds format 1, and no reserve, on a file system that has not one byte free. */
@Tag("interop")
class FullDiskMigrationTest {
    private static final String FILL_A_DISK = """
            mount -t tmpfs -o size=1m disk disk && cp earlier/* disk && touch disk/lock || exit
            cat /dev/zero > disk/filler
            """;

    @RegisterExtension
    final Plant plant = new Plant();

    @Test
    void theRoomOfTheEarlierReleasesLogIsEnough() throws IOException, SQLException {
        storeFormat1(true);

        start("exec \"$@\"");

        assertBacklogArrives();
    }

    @Test
    void withNoRoomAtAllItSaysSoAndOpensWholeOnceThereIsSome() throws IOException, SQLException {
        storeFormat1(false);

        Program agent = start("timeout 60 \"$@\"; rm disk/filler; exec \"$@\"");

        assertBacklogArrives();
        assertThat(agent.err()).contains("cannot be opened: the disk is full");
    }

    /** A killed agent leaves its write-ahead log, and one that was stopped does not. */
    private void storeFormat1(boolean killed) throws IOException, SQLException {
        Path live = Files.createDirectory(plant.folder().resolve("live"));
        Path earlier = Files.createDirectory(plant.folder().resolve("earlier"));
        try (var connection = DriverManager.getConnection("jdbc:sqlite:" + live.resolve("store.db"));
                Statement statement = connection.createStatement()) {
            statement.executeUpdate("PRAGMA page_size = 1024");
            statement.executeUpdate(Files.readString(Path.of("src/test/resources/store/version-1.sql")));
            statement.execute("PRAGMA journal_mode = WAL");
            statement.execute("PRAGMA synchronous = OFF");
            for (int commit = 0; commit < 200; commit++) {
                statement.executeUpdate("INSERT OR REPLACE INTO marks VALUES ('note/commit', '" + commit + "')");
            }
            if (killed) {
                StoreFiles.copy(live, earlier);
                Files.copy(live.resolve("store.db-shm"), earlier.resolve("store.db-shm"));
                return;
            }
        }
        StoreFiles.copy(live, earlier);
    }

    /** @param script for the shell, whose arguments are the agent's command */
    private Program start(String script) throws IOException {
        int broker = plant.moquette();
        plant.join(broker);
        plant.cable(
                "port",
                Models.find("azhk3122")
                        .orElseThrow()
                        .simulator(1, InstantSource.system())
                        .orElseThrow());
        Path config = plant.write("""
                agent: {id: plant, data_dir: disk}
                brokers: [{id: main, url: 'mqtt://127.0.0.1:%d'}]
                lines: [{id: line, port: '${DIR}/port', baud: 115200, devices: [{id: oil, model: azhk3122, address: 1}]}]
                """.formatted(broker));
        Files.createDirectory(plant.folder().resolve("disk"));
        List<String> command = new ArrayList<>(
                List.of("unshare", "--map-root-user", "--mount", "sh", "-c", FILL_A_DISK + script, "sh"));
        command.addAll(Program.meterwireCommand(List.of(), "run", "-c", config.toString()));
        return plant.own(new Program(plant.folder(), Map.of(), command));
    }

    private void assertBacklogArrives() {
        plant.peer()
                .awaitLast(
                        ROOT + "oil/telemetry", reading -> reading.path("seq").asLong() > 42);
        assertThat(plant.peer().on(ROOT + "oil/telemetry"))
                .extracting(reading -> reading.path("seq").asLong())
                .startsWith(42L, 43L);
    }
}
