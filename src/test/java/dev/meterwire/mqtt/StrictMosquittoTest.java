package dev.meterwire.mqtt;

import static dev.meterwire.testing.Eventually.eventually;
import static dev.meterwire.testing.Plant.ROOT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.Models;
import dev.meterwire.testing.Counter;
import dev.meterwire.testing.Mosquitto;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.time.InstantSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** MQTT 3.1.1 on a Mosquitto that is set up as hosted brokers are. */
@Tag("interop")
class StrictMosquittoTest {
    @RegisterExtension
    final Plant plant = new Plant();

    private void start(String settings, String keys, String model) throws IOException {
        plant.join(plant.own(new Mosquitto(plant.folder(), settings)).port());
        plant.cable(
                "line",
                Models.find(model)
                        .orElseThrow()
                        .simulator(1, InstantSource.system())
                        .orElseThrow());
        plant.start("""
                brokers: [{url: '${BROKER}', max_backoff: 200ms, %s}]
                lines: [{id: line, port: '${DIR}/line', devices: [{id: unit, model: %s, address: 1, poll: 100ms, timeout: 1s}]}]
                """.formatted(keys, model));
    }

    @Test
    void aMetaThatDrawsTheHangUpIsShortenedAndNoReadingIsLost() throws IOException {
        start("max_packet_size 8192", "", "azhk3122");

        plant.logs().awaitLine("unit/meta, which is too large for it");
        assertThat(plant.peer()
                        .awaitLast(ROOT + "unit/meta", any -> true)
                        .path("points")
                        .has("ch1_temperature"))
                .isTrue();
        plant.awaitReadings("unit", 5);
        assertThat(Counter.delivered(plant.peer().on(ROOT + "unit/telemetry"))).isNotEmpty();
        assertThat(plant.logs().lines()).noneMatch(line -> line.contains("client id"));
    }

    @Test
    void aReadingThatIsTooLargeIsCounted() throws IOException {
        start("", "max_payload: 512", "azhk3122");

        plant.peer().awaitLast(ROOT + "store", store -> store.path("dropped").asInt() > 0);
    }

    @Test
    void aBrokerWithoutRetainIsNamedAsSuch() throws IOException {
        start("retain_available false", "", "vse");

        plant.logs().awaitLine("set retain: false");
    }

    @Test
    void withoutRetainTheStatusComesAgain() throws IOException {
        start("retain_available false", "retain: false, keep_alive: 1s", "vse");

        eventually().until(() -> plant.peer().on(ROOT + "unit/status").size() > 1);
    }

    @Test
    void ourExampleKeepsAReplayForAHistorianThatIsAway() throws IOException {
        int port = plant.own(new Mosquitto(plant.folder())).port();
        String historian = "mosquitto_sub -p " + port + " -q 1 -c -i historian -t t ";
        String script = historian + "-E && seq 1500 | mosquitto_pub -p " + port + " -q 1 -t t -l && " + historian
                + "-C 1500 -W 50";

        Program run = plant.own(Program.start(plant.folder(), "sh", "-c", script));
        assertThat(run.exitStatus()).isZero();
        assertThat(run.out().lines()).hasSize(1500);
    }
}
