package dev.meterwire.agent;

import static dev.meterwire.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.mqtt.Message;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.simulation.DeviceServer;
import dev.meterwire.simulation.SimulatedLine;
import dev.meterwire.testing.Counter;
import dev.meterwire.testing.Mosquitto;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import io.vertx.mqtt.MqttClientOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A hundred agents in this process, against one Mosquitto that restarts. */
@Tag("interop")
class FleetTest {
    private static final int AGENTS = 100;

    @RegisterExtension
    final Plant plant = new Plant();

    private final List<Counter> counters = new ArrayList<>();
    private final List<Agent> agents = new ArrayList<>();
    private final List<Peer> historians = new ArrayList<>();

    @Test
    void nothingIsLost() throws IOException {
        Mosquitto mosquitto = plant.own(
                new Mosquitto(plant.folder(), "persistence true\npersistence_location " + plant.folder() + "/"));
        // Its session is kept through the restart, as a historian's would be.
        Supplier<Peer> historian = () -> plant.own(new Peer(
                mosquitto.port(),
                "meterwire/+/+/telemetry",
                new MqttClientOptions().setClientId("historian").setCleanSession(false)));
        historians.add(historian.get());
        for (int number = 0; number < AGENTS; number++) {
            startAgent(number, mosquitto.port());
        }
        eventually().until(() -> connections().allMatch(BrokerStatus::connected));

        mosquitto.stop();
        List<Integer> atOutage = served();
        eventually()
                .until(() -> IntStream.range(0, AGENTS)
                        .allMatch(number -> counters.get(number).served() > atOutage.get(number) + 8));
        mosquitto.start();
        historians.add(historian.get());

        eventually().until(() -> connections().allMatch(BrokerStatus::connected));
        List<Integer> wanted = served();
        eventually().pollInterval(Duration.ofMillis(500)).untilAsserted(() -> {
            Map<String, List<JsonNode>> telemetry = historians.stream()
                    .flatMap(peer -> peer.messages().stream())
                    .collect(Collectors.groupingBy(
                            Message::topic,
                            Collectors.mapping(message -> Peer.json(message.payload()), Collectors.toList())));
            for (int number = 0; number < AGENTS; number++) {
                assertThat(Counter.delivered(
                                telemetry.getOrDefault("meterwire/gateway" + number + "/oil/telemetry", List.of())))
                        .startsWith(IntStream.rangeClosed(1, wanted.get(number))
                                .boxed()
                                .toArray(Integer[]::new));
            }
        });
        Map<Long, Long> perSecond = connections()
                .collect(Collectors.groupingBy(status -> status.since() / 1_000_000_000, Collectors.counting()));
        System.out.println("Reconnections in each second: " + new TreeMap<>(perSecond).values());
    }

    private void startAgent(int number, int broker) throws IOException {
        Counter counter = new Counter(1);
        counters.add(counter);
        SimulatedLine line =
                new SimulatedLine(List.of(counter), new SerialFormat(9600, SerialFormat.Parity.NONE, 2), false);
        DeviceServer server = plant.own(new DeviceServer(new Endpoint("127.0.0.1", 0), line));
        agents.add(plant.start("""
                agent: {id: gateway%d, data_dir: data%1$d, store_limit: 1MB}
                brokers: [{url: 'mqtt://127.0.0.1:%d'}]
                lines: [{id: a, port: 'tcp://%s', devices: [{id: oil, model: vsn2, address: 1, poll: 500ms, timeout: 20s}]}]
                """.formatted(number, broker, server.listening())));
    }

    private List<Integer> served() {
        return counters.stream().map(Counter::served).toList();
    }

    private Stream<BrokerStatus> connections() {
        return agents.stream().map(agent -> agent.bus().site().brokers().get(0));
    }
}
