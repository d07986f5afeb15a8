package dev.meterwire.agent;

import static dev.meterwire.testing.Eventually.eventually;
import static dev.meterwire.testing.Plant.ROOT;
import static dev.meterwire.testing.Plant.verdict;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.mqtt.Message;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Mosquitto;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What only a broker that sets the retain flag, and takes any size, can show. */
@Tag("interop")
class MosquittoTest {
    private static final String SITE = """
            brokers: [{url: '${BROKER}', max_backoff: 300ms}]
            lines: [{id: gas, port: '${DIR}/gas', devices: [{id: argon, model: rrg12, address: 1, poll: 1h, timeout: 1s, writable: true}]}]
            """;

    @RegisterExtension
    final Plant plant = new Plant();

    private Mosquitto mosquitto;
    private Cable cable;

    @BeforeEach
    void start() throws IOException {
        mosquitto = plant.own(new Mosquitto(plant.folder()));
        plant.join(mosquitto.port());
        cable = plant.cable("gas", new Rrg12Simulator(1, InstantSource.system()));
    }

    @Test
    void aRetainedCommandIsRejected() throws IOException {
        plant.peer().publish(Message.retained(ROOT + "argon/set/gate", "open".getBytes(UTF_8)));
        plant.start(SITE);

        assertThat(verdict(plant.peer().awaitLast(ROOT + "argon/result", any -> true)))
                .isEqualTo("rejected/retained");
        plant.awaitState("argon/status", "online");
        assertThat(cable.writes()).isEmpty();
    }

    @Test
    void messagesLargerThanTheHeapAreRefusedOnOneConnection() throws IOException {
        byte[] huge = new byte[50 << 20];
        plant.peer().publish(Message.retained(ROOT + "argon/command", huge));
        plant.launch(SITE, "-Xmx32m");
        plant.peer().awaitLast(ROOT + "argon/result", result -> verdict(result).equals("rejected/retained"));
        plant.awaitState("argon/status", "online");

        plant.peer().publish(Message.of(ROOT + "argon/set/setpoint", huge));
        plant.peer().awaitLast(ROOT + "argon/result", result -> verdict(result).equals("rejected/too_large"));

        assertThat(verdict(plant.ask("argon", "set/setpoint", "5"))).isEqualTo("applied");
        assertThat(plant.peer().on(ROOT + "status")).hasSize(1);
    }

    @Test
    void aFloodOfCommandsUnderASmallHeapEndsOnTheNewestValue() throws IOException {
        plant.launch(SITE, "-Xmx32m");
        plant.awaitState("argon/status", "online");
        Path flood = Files.write(
                plant.folder().resolve("flood"),
                IntStream.rangeClosed(1, 30_000)
                        .mapToObj(n -> Double.toString(n / 1000.0))
                        .toList());

        Program.start(
                        plant.folder(),
                        "sh",
                        "-c",
                        "mosquitto_pub -q 1 -l -p %d -t %sargon/set/setpoint < %s"
                                .formatted(mosquitto.port(), ROOT, flood))
                .exitStatus();

        plant.awaitValue("argon", "setpoint", "30");
        eventually()
                .until(() -> plant.peer().messages().stream()
                                .filter(message -> message.topic().endsWith("/result"))
                                .count()
                        == 30_000);
        assertThat(cable.writes().size()).isLessThan(3000);
    }

    @Test
    void aBrokerThatRestartsAndForgetsGetsEverythingRetainedAgain() throws IOException {
        plant.start(SITE);

        plant.peer().awaitLast(ROOT + "argon/state", any -> true);

        mosquitto.stop();
        mosquitto.start();

        Peer afterwards = plant.join(mosquitto.port());
        assertThat(Stream.of("status", "store", "argon/status", "argon/meta", "argon/state"))
                .allSatisfy(topic -> assertThat(
                                afterwards.awaitLast(ROOT + topic, any -> true).isObject())
                        .isTrue());
    }

    @Test
    void twoAgentsWithOneClientIdAreToldSo() throws IOException {
        plant.start(SITE);
        plant.start("agent: {id: plant, data_dir: twin}\n" + SITE.replace("/gas", "/none"));

        plant.logs().awaitLine("another agent uses the client id 'meterwire-plant-main'");
    }
}
