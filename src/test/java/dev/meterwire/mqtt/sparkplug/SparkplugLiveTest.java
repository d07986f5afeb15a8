package dev.meterwire.mqtt.sparkplug;

import static dev.meterwire.mqtt.sparkplug.HostSays.metric;
import static dev.meterwire.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.agent.Agent;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.mqtt.sparkplug.StrictHost.Heard;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The whole agent as an edge node, on a real broker. */
class SparkplugLiveTest {
    private static final String LINES = """
            lines:
              - id: gas
                port: ${DIR}/gas
                devices: [{id: argon, model: rrg12, address: 1, poll: 50ms, timeout: 1s, writable: [setpoint]}]
            """;

    @RegisterExtension
    final Plant plant = new Plant();

    private final Rrg12Simulator controller = new Rrg12Simulator(1, InstantSource.system());

    @Test
    void aHostCommandsItLosesItAndGetsTheReadingsThatItMissed() throws IOException {
        Cable cable = plant.cable("gas", controller);
        Peer host = plant.join(plant.moquette());
        host.publish(HostSays.state("scada", true, 1));
        String site =
                LINES + "brokers: [{url: '${BROKER}', format: sparkplug, primary_host: scada, max_backoff: 100ms}]";
        Agent agent = plant.start(site);
        awaitHeard(heard -> heard.type().equals("DBIRTH"));

        host.publish(HostSays.write("argon", metric("gate").setStringValue("open")));
        awaitText("Command/reason", "not_writable");
        assertThat(cable.writes()).isEmpty();
        host.publish(HostSays.write("argon", metric("setpoint").setDoubleValue(42.5)));
        awaitText("Command/status", "applied");
        assertThat(controller.setpoint()).isEqualTo(42.5);

        host.publish(HostSays.state("scada", false, 1));
        long died = awaitHeard(heard -> heard.type().equals("NDEATH")).payload().getTimestamp();
        plant.logs().awaitLine("the primary host 'scada' went offline");
        int polls = cable.requests().size();
        eventually().until(() -> cable.requests().size() > polls + 10);
        host.publish(HostSays.state("scada", true, 2));
        awaitHeard(heard ->
                heard.all("flow").stream().anyMatch(flow -> flow.getIsHistorical() && flow.getTimestamp() > died));
        agent.close();
        plant.start(site);

        eventually()
                .untilAsserted(() -> assertThat(StrictHost.hear(host.messages()).stream()
                                .filter(heard -> heard.type().matches("NBIRTH|NDEATH"))
                                .map(heard ->
                                        heard.type() + heard.metric("bdSeq").getLongValue()))
                        .containsExactly("NBIRTH0", "NDEATH0", "NBIRTH1", "NDEATH1", "NBIRTH2"));
    }

    @Test
    void waitingForThePrimaryHostIsAFaultUntilItComes() throws IOException {
        plant.cable("gas", controller);
        Agent agent = plant.start(LINES + "brokers: [{url: '${BROKER}', format: sparkplug, primary_host: scada}]");
        Callable<BrokerStatus> status = () -> agent.bus().site().brokers().get(0);

        assertThat(eventually().until(status, BrokerStatus::connected).fault())
                .isEqualTo("waiting for the primary host 'scada'");
        plant.peer().publish(HostSays.state("scada", true, 1));
        eventually().until(status, now -> now.connected() && now.fault() == null);
    }

    @Test
    void anAgentThatDoesNotSpeakSparkplugLoadsNoneOfItsLibraries() throws IOException {
        plant.cable("gas", controller);
        Program agent = plant.launch(LINES, "-verbose:class");
        plant.awaitState("argon/status", "online");
        agent.kill();

        assertThat(agent.out().lines().map(line -> line.replaceFirst(" source:.*", "")))
                .anyMatch(line -> line.contains("SparkplugFormat"))
                .noneMatch(line -> line.contains("com.google.protobuf") || line.contains("org.eclipse.tahu"));
    }

    private void awaitText(String name, String text) {
        awaitHeard(heard -> heard.all(name).stream().map(Metric::getStringValue).anyMatch(text::equals));
    }

    private Heard awaitHeard(Predicate<Heard> test) {
        return eventually()
                .until(
                        () -> StrictHost.hear(plant.peer().messages()).stream()
                                .filter(test)
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
    }
}
