package dev.meterwire.agent;

import static dev.meterwire.testing.Eventually.eventually;
import static dev.meterwire.testing.Plant.ROOT;
import static dev.meterwire.testing.Plant.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Counter;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import dev.meterwire.testing.Relay;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Outages, kills and reloads, with a real broker behind a proxy that can fail. */
class DeliveryTest {
    private static final String LINE =
            "  - {id: oil, port: '${DIR}/oil', devices: [" + Counter.DEVICE.formatted("oil", 1) + "]}\n";
    private static final String GAS =
            "  - {id: gas, port: '${DIR}/gas', devices: [{id: argon, model: rrg12, address: 1, timeout: 1s, writable: true}]}\n";

    @RegisterExtension
    final Plant plant = new Plant();

    private final Counter counter = new Counter(1);
    private final Rrg12Simulator controller = new Rrg12Simulator(1, InstantSource.system());
    private Relay relay;
    private Cable gas;
    private int brokerPort;

    @BeforeEach
    void aBrokerStandsBehindARelay() throws IOException {
        brokerPort = plant.moquette();
        plant.join(brokerPort);
        relay = plant.own(new Relay(brokerPort));
        plant.cable("oil", counter);
        gas = plant.cable("gas", controller);
    }

    private String site(String lines) {
        return "brokers:\n  - {id: main, url: 'mqtt://127.0.0.1:%d', keep_alive: 2s, max_backoff: 300ms}\nlines:\n%s"
                .formatted(relay.port(), lines);
    }

    private void awaitPolls(int count) {
        int wanted = counter.served() + count;
        eventually().until(() -> counter.served() >= wanted);
    }

    private List<Integer> awaitDelivery(String topic) {
        int newest = counter.served();
        plant.peer().awaitLast(topic, reading -> Counter.countIn(reading) >= newest);
        return Counter.delivered(plant.peer().on(topic));
    }

    private void assertNothingLost(String topic) {
        List<Integer> counts = awaitDelivery(topic);
        assertThat(counts)
                .isEqualTo(IntStream.rangeClosed(1, counts.size()).boxed().toList());
    }

    @ParameterizedTest
    @CsvSource({"REFUSE, closed the connection before accepting it", "SWALLOW, never greets"})
    void pollingStartsWithoutABrokerAndAllOfItArrivesLater(Relay.Mode mode, String logged) throws IOException {
        relay.set(mode);
        plant.start(site(LINE));
        plant.logs().awaitLine(logged);
        awaitPolls(20);
        int before = counter.served();

        relay.set(Relay.Mode.PASS);

        assertNothingLost(ROOT + "oil/telemetry");
        assertThat(Counter.countIn(plant.peer().on(ROOT + "oil/state").get(0)))
                .as("the state is the present")
                .isGreaterThanOrEqualTo(before - 1);
    }

    @Test
    void aLinkThatSwallowsBytesLosesNothing() throws IOException {
        plant.start(site(LINE));
        plant.awaitReadings("oil", 5);

        relay.set(Relay.Mode.SWALLOW);
        plant.logs().awaitLine("the link went silent");
        relay.set(Relay.Mode.PASS);

        assertNothingLost(ROOT + "oil/telemetry");
    }

    @Test
    void aDeadBrokerHoldsNoOtherBackAndAReadOnlyOneTakesNoCommands() throws IOException {
        relay.set(Relay.Mode.REFUSE);
        plant.start(site(LINE + GAS)
                .replace("lines:", "  - {id: historian, url: '${BROKER}', prefix: copy, commands: false}\nlines:"));
        plant.peer().awaitLast("copy/plant/argon/state", any -> true);
        plant.peer().publish("copy/plant/argon/set/gate", "open");
        awaitPolls(20);
        assertNothingLost("copy/plant/oil/telemetry");

        relay.set(Relay.Mode.PASS);

        assertNothingLost(ROOT + "oil/telemetry");
        assertThat(gas.writes()).isEmpty();
    }

    @Test
    void aCommandSentWhileWeWereAwayNeverRuns() throws IOException {
        plant.start(site(LINE + GAS));
        plant.awaitState("argon/status", "online");
        relay.set(Relay.Mode.REFUSE);
        plant.awaitState("status", "offline");
        plant.peer().publish(ROOT + "argon/set/gate", "open");
        relay.set(Relay.Mode.PASS);
        plant.awaitState("status", "online");

        assertThat(verdict(plant.ask("argon", "set/setpoint", "1"))).isEqualTo("applied");
        assertThat(gas.writes()).singleElement().asString().startsWith("01 06");
    }

    @Test
    void aKillKeepsTheBacklogSeqAndCommandIdsAndReportsWhatItCutShort() throws IOException {
        String first = "{\"id\":\"c1\",\"set\":{\"setpoint\":5}}";
        String ramp = "{\"id\":\"c2\",\"action\":\"ramp\",\"args\":{\"to\":100,\"rate\":0.5}}";
        Program agent = plant.launch(site(LINE + GAS));
        plant.awaitState("argon/status", "online");
        plant.ask("argon", "command", first);
        plant.peer().publish(ROOT + "argon/command", ramp);
        eventually().until(() -> controller.setpoint() > 5);
        relay.set(Relay.Mode.REFUSE);
        awaitPolls(25);
        int safelyStored = counter.served();
        awaitPolls(25);

        agent.kill();
        relay.set(Relay.Mode.PASS);
        plant.launch(site(LINE + GAS));

        awaitPolls(5);
        assertThat(awaitDelivery(ROOT + "oil/telemetry"))
                .isSorted()
                .containsAll(IntStream.rangeClosed(1, safelyStored).boxed().toList());
        JsonNode cut = plant.peer()
                .awaitLast(
                        ROOT + "argon/result",
                        result -> result.path("id").asText().equals("c2"));
        assertThat(verdict(cut)).isEqualTo("unknown/interrupted");
        int writes = gas.writes().size();
        assertThat(verdict(plant.ask("argon", "command", first))).isEqualTo("applied");
        assertThat(verdict(plant.ask("argon", "command", ramp))).isEqualTo("unknown/interrupted");
        assertThat(gas.writes()).hasSize(writes);
    }

    @Test
    void aSecondAgentOnTheSameFolderIsRefusedAndTheFirstGoesOn() throws IOException {
        plant.start(site(LINE));
        Program second = plant.launch(site(LINE));

        assertThat(second.exitStatus()).isEqualTo(1);
        assertThat(second.err()).contains("another meterwire is using").doesNotContain("\tat ");
        plant.awaitReadings("oil", 3);
    }

    @Test
    void aChangedDnsAnswerIsFollowed() throws IOException {
        Path hosts = Files.writeString(plant.folder().resolve("hosts"), "127.0.0.1 broker.example\n");
        plant.launch(site(LINE).replace("127.0.0.1", "broker.example"), "-Djdk.net.hosts.file=" + hosts);
        plant.awaitReadings("oil", 3);

        Relay moved =
                plant.own(new Relay(new ServerSocket(relay.port(), 8, InetAddress.getByName("127.0.0.2")), brokerPort));
        Files.writeString(hosts, "127.0.0.2 broker.example\n");
        relay.close();

        eventually().until(() -> moved.connections() > 0);
        assertNothingLost(ROOT + "oil/telemetry");
    }

    @Test
    void aReloadRestartsOnlyWhatChangedLosesNothingAndRefusesABadFile() throws IOException {
        Program agent = plant.launch(site(LINE + GAS));
        plant.awaitState("argon/status", "online");

        plant.write(site(LINE + GAS.replace("rrg12", "rrg13")));
        agent.signal("HUP");
        agent.awaitErr("refused, and the old one keeps running: .*site.yaml:6: .*did you mean 'rrg12'");
        plant.write(site(LINE + GAS.replace("argon", "neon")));
        agent.signal("HUP");

        agent.awaitErr("(?m)reloaded; changed: line gas$");
        plant.awaitState("neon/status", "online");
        eventually().until(() -> plant.peer().last(ROOT + "argon/meta").isMissingNode());
        assertThat(plant.peer().on(ROOT + "oil/status")).hasSize(1);
        assertThat(relay.connections()).isEqualTo(1);
        assertNothingLost(ROOT + "oil/telemetry");
    }

    @Test
    void aWatchedFileIsReloadedAndARestartedLineOrBrokerLosesNoReading() throws IOException {
        Program agent = plant.own(Program.meterwire(
                plant.folder(), "run", "--watch", "-c", plant.write(site(LINE)).toString()));
        plant.awaitReadings("oil", 3);

        plant.write(site(LINE.replace("20ms", "10ms")).replace("300ms", "200ms"));

        agent.awaitErr("changed: broker main, line oil");
        awaitPolls(5);
        // The poll that was in flight as its line stopped may have been served, but is no reading.
        List<Integer> counts = awaitDelivery(ROOT + "oil/telemetry");
        assertThat(counts).isSorted().doesNotHaveDuplicates();
        assertThat(counts.get(counts.size() - 1) - counts.size())
                .as("polls without a reading")
                .isLessThanOrEqualTo(1);
    }
}
