package dev.meterwire.agent;

import static dev.meterwire.testing.Eventually.eventually;
import static dev.meterwire.testing.Plant.ROOT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.device.Models;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import dev.meterwire.testing.Relay;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The real process on a real file system of a few hundred kilobytes, mounted in a namespace of its own. */
@Tag("interop")
class FullDiskTest {
    @RegisterExtension
    final Plant plant = new Plant();

    @ParameterizedTest(name = "filled by someone else: {0}")
    @ValueSource(booleans = {true, false})
    void theOldestReadingsGoAndAreCountedAndLiveDataGoesOn(boolean byAnother) throws IOException {
        int broker = plant.moquette();
        plant.join(broker);
        Relay relay = plant.own(new Relay(broker));
        relay.set(Relay.Mode.REFUSE);
        StringBuilder lines = new StringBuilder();
        for (int line = 0; line < 4; line++) {
            plant.cable(
                    "port" + line,
                    Models.find("azhk3122")
                            .orElseThrow()
                            .simulator(1, InstantSource.system())
                            .orElseThrow());
            lines.append(
                    "  - {id: l%d, port: '${DIR}/port%1$d', baud: 115200, devices: [{id: d%1$d, model: azhk3122, address: 1, poll: 0ms}]}\n"
                            .formatted(line));
        }
        Path config = plant.write(
                "agent: {id: plant, data_dir: disk, store_limit: 500KB}\nbrokers: [{url: 'mqtt://127.0.0.1:%d', max_backoff: 200ms}]\nlines:\n%s"
                        .formatted(relay.port(), lines));
        Path disk = Files.createDirectory(plant.folder().resolve("disk"));
        List<String> command = new ArrayList<>(List.of(
                "unshare",
                "--map-root-user",
                "--mount",
                "sh",
                "-c",
                "mount -t tmpfs -o size=600k disk disk && exec \"$@\"",
                "sh"));
        command.addAll(Program.meterwireCommand(List.of(), "run", "-c", config.toString()));
        Program agent = plant.own(new Program(plant.folder(), Map.of(), command));
        agent.awaitErr("device d3: online");
        if (byAnother) {
            Path filler = Path.of("/proc/" + agent.pid() + "/root" + disk + "/filler");
            assertThatThrownBy(() -> Files.write(filler, new byte[1 << 20])).hasMessageContaining("No space left");
        }

        agent.awaitErr("the disk is full: undelivered records were dropped");
        relay.set(Relay.Mode.PASS);

        long present = plant.peer()
                .awaitLast(ROOT + "d0/state", any -> true)
                .path("seq")
                .asLong();
        plant.peer()
                .awaitLast(ROOT + "d0/telemetry", reading -> reading.path("seq").asLong() > present + 500);
        eventually()
                .untilAsserted(() -> assertThat(plant.peer()
                                .last(ROOT + "store")
                                .path("dropped")
                                .asLong())
                        .as("a reading that was dropped while in flight is counted, and arrives too")
                        .isGreaterThanOrEqualTo(Math.max(1, missing())));
        assertThat(plant.peer().last(ROOT + "store").path("fault").asText()).isEqualTo("the disk is full");
    }

    private long missing() {
        return IntStream.range(0, 4)
                .mapToObj(line -> plant.peer().on(ROOT + "d" + line + "/telemetry"))
                .mapToLong(readings ->
                        readings.get(readings.size() - 1).path("seq").asLong() - readings.size())
                .sum();
    }
}
