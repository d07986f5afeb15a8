package dev.meterwire.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Command;
import dev.meterwire.event.Event;
import dev.meterwire.event.Freshness;
import dev.meterwire.event.Heartbeat;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Result;
import dev.meterwire.mqtt.json.JsonFormat;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Site;
import dev.meterwire.testing.FormatBench;
import dev.meterwire.testing.Plant;
import dev.meterwire.yaml.YamlFile;
import io.netty.handler.codec.mqtt.MqttProperties;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.LoggerFactory;

/** What the connection knows is added to the commands and heartbeats of any format. */
class IncomingHandlerTest {
    private final FormatBench bench = new FormatBench();
    private final List<Event> events = new ArrayList<>();
    private final MqttProperties properties = new MqttProperties();
    private IncomingHandler incomingHandler;
    private Dialog dialog;

    @AfterEach
    void close() {
        bench.close();
    }

    private void connect(boolean mayCommand) {
        Format.Setup setup = new JsonFormat().configure(YamlFile.parse("{}", Path.of("site.yaml"), Map.of()), "plant");
        BrokerConfig config = new BrokerConfig(
                "main",
                new Endpoint("broker", 1),
                null,
                null,
                "c",
                Duration.ZERO,
                mayCommand,
                0,
                Duration.ZERO,
                "json",
                setup,
                "");
        incomingHandler = new IncomingHandler(
                config, events::add, new FaultLog(LoggerFactory.getLogger(getClass()), "broker", () -> 0));
        Bridge bridge = new Bridge(
                "main", true, new Site(), bench.time.clock(), bench, incomingHandler::command, new Bridge.Reports() {
                    @Override
                    public void heartbeat(String device) {
                        incomingHandler.heartbeat(device);
                    }
                });
        dialog = setup.begin(bench, bridge).result();
    }

    private void receive(boolean mayCommand, String topic, boolean flagged, int stalledSeconds) {
        connect(mayCommand);
        receive(topic, flagged, stalledSeconds);
    }

    private void receive(String topic, boolean flagged, int stalledSeconds) {
        Message message = Message.of(Plant.ROOT + topic, "1".getBytes(UTF_8));
        incomingHandler.receive(dialog, new Incoming(message, flagged, Duration.ofSeconds(stalledSeconds), properties));
    }

    @Test
    void aHeartbeatCountsOnlyIfItIsFreshAndItsBrokerMayCommand() {
        receive(true, "a/heartbeat", false, 4);
        receive(true, "b/heartbeat", false, 5);
        receive(true, "c/heartbeat", true, 0);
        receive(false, "d/heartbeat", false, 0);

        assertThat(events).containsExactly(new Heartbeat("a"));
    }

    @Test
    void answersThatTheBrokerDoesNotTakeDoNotPileUp() {
        properties.add(new MqttProperties.StringProperty(MqttProperties.RESPONSE_TOPIC, "answers"));
        connect(true);
        List<Packet> sent = new ArrayList<>();
        Runnable command = () -> {
            receive("argon/set/setpoint", false, 0);
            Result result = new Result((Command) events.remove(0), Outcome.applied("", Map.of()), 0);
            incomingHandler.answer(result, bench, packet -> {
                sent.add(packet);
                return packet.taken.future();
            });
        };
        for (int count = 0; count < 2 * IncomingHandler.MOST_RESPONSES; count++) {
            command.run();
        }
        assertThat(sent).hasSize(IncomingHandler.MOST_RESPONSES);

        sent.get(0).taken.complete();
        command.run();
        assertThat(sent).hasSize(IncomingHandler.MOST_RESPONSES + 1);
    }

    @Test
    void aCommandCarriesTheStallAndTheFlag() {
        receive(true, "argon/set/setpoint", true, 12);

        Freshness known = ((Command) events.get(0)).freshness();
        assertThat(known.delayCause()).isEqualTo("the link to the broker had stalled for 12 s");
        assertThat(known.publishedRetained()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "answers/7, true", "client/ack, true", "meterwire/other/argon/set/gate, false", "x/y/argon/command, false",
                "x/y/heartbeat, false",
        "x/y/alarms/high/ack, false", "spBv1.0/g/DCMD/n/d, false", "v1/gateway/rpc, false", "answers/+, false",
                "$SYS/x, false"
    })
    void noAnswerGoesWhereItCouldBeAnOrder(String topic, boolean allowed) {
        assertThat(CommandTopics.mayAnswerOn(topic)).isEqualTo(allowed);
    }
}
