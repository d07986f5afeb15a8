package dev.meterwire.mqtt.json;

import static dev.meterwire.event.AlarmStatus.State.ACTIVE;
import static dev.meterwire.event.AlarmStatus.State.CLEAR;
import static dev.meterwire.testing.FormatBench.alarm;
import static dev.meterwire.testing.Plant.ROOT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.event.AlarmRemoved;
import dev.meterwire.event.Command;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.mqtt.Message;
import dev.meterwire.testing.FormatBench;
import dev.meterwire.testing.Peer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class JsonHandlerTest {
    private final FormatBench bench = new FormatBench();

    @BeforeEach
    void configure() {
        bench.configure(new JsonFormat(), "{}");
    }

    @AfterEach
    void close() {
        bench.close();
    }

    @Test
    void heartbeatsAreHeardUnlessRetained() {
        bench.connect();
        bench.dialog.received(Message.of(ROOT + "heartbeat", new byte[0]));
        bench.dialog.received(Message.of(ROOT + "argon/heartbeat", new byte[9]));
        bench.dialog.received(Message.retained(ROOT + "neon/heartbeat", new byte[1]));
        bench.dialog.received(Message.of(ROOT + "neon/set/heartbeat", new byte[1]));

        assertThat(bench.heartbeats).containsExactly("all", "argon");
        assertThat(bench.commands).hasSize(1);
    }

    @Test
    void anyMessageOnAnAlarmsOwnTopicAcknowledgesIt() {
        bench.connect();
        bench.dialog.received(Message.of(ROOT + "alarms/high/ack", new byte[0]));
        bench.dialog.received(
                Message.of(ROOT + "alarms/high/acknowledge", "{\"id\":\"a1\",\"expires\":5}".getBytes(UTF_8)));

        assertThat(bench.commands)
                .extracting(Command::order)
                .containsOnly(new Order.Run("acknowledge", Map.of("alarm", Value.of("high"))));
        assertThat(bench.commands).extracting(Command::expires).containsExactly(null, 5L);
    }

    @Test
    void anAlarmsNewestStateNeverOvertakesItsBacklog() {
        bench.tell(alarm("high", CLEAR, 2));
        bench.tell(alarm("quiet", ACTIVE, 1));
        bench.tell(alarm("changing", CLEAR, 1));
        bench.connect();
        bench.tell(alarm("changing", ACTIVE, 3));
        bench.deliver(alarm("high", ACTIVE, 1), alarm("high", CLEAR, 2));
        bench.dialog.resultsDelivered();

        assertThat(on("alarms/high", "/state")).containsExactly("active", "clear");
        assertThat(on("alarms/quiet", "/state")).containsExactly("active");
        assertThat(on("alarms/changing", "/state")).isEmpty();
        assertThat(bench.published).allMatch(Message::retained);
    }

    @Test
    void anAlarmThatIsRemovedLeavesNothingRetainedEvenAfterAnOutage() {
        List.of("now", "away").forEach(id -> bench.tell(alarm(id, ACTIVE, 1)));
        bench.connect();
        bench.dialog.resultsDelivered();
        bench.tell(new AlarmRemoved("now"));
        assertThat(on("alarms/now", "/state")).containsExactly("active", "");

        bench.begin();
        bench.tell(new AlarmRemoved("away"));
        bench.connect();
        bench.deliver(alarm("away", CLEAR, 2));
        bench.time.advance(JsonHandler.SETTLED);
        assertThat(bench.published)
                .filteredOn(message -> message.topic().endsWith("/away") && message.retained())
                .isNotEmpty()
                .allMatch(message -> message.payload().length == 0);
        assertThat(on("alarms/away", "/state")).startsWith("clear");
    }

    @Test
    void stateIsThinnedButNeverAReadBackOrAChangeOfQuality() {
        bench.configure(new JsonFormat(), "state_interval: 1m");
        bench.online("argon", 1);
        bench.connect();
        Stream.of(
                        Value.of(2),
                        Value.fault(Quality.SENSOR_FAULT),
                        Value.fault(Quality.SENSOR_FAULT),
                        Value.of(3),
                        Value.of(4),
                        Value.of(5))
                .forEach(flow -> bench.read("argon", flow));
        bench.dialog.commandEnded(new Result(
                Command.of("argon", new Order.Write(Map.of()), Origin.of(Origin.Kind.CONSOLE, "")),
                Outcome.applied("", Map.of()),
                0));
        Stream.of(6, 7, 8).forEach(flow -> bench.read("argon", Value.of(flow)));
        assertThat(on("argon/state", "/values/flow")).containsExactly("1", "null", "3", "5", "6");

        bench.time.advance(Duration.ofMinutes(1));
        assertThat(on("argon/state", "/values/flow")).endsWith("6", "8");
    }

    @Test
    void thinningLosesNeitherAPointThatIsSeldomReadNorItsChangeOfQuality() {
        bench.configure(new JsonFormat(), "state_interval: 1m");
        bench.online("argon", 1);
        bench.connect();
        Stream.of(Value.fault(Quality.SENSOR_FAULT), Value.of(1), Value.of(2), Value.of(3), Value.of(4))
                .forEach(total -> {
                    bench.tell(new Reading("argon", 0, bench.now(), Map.of("flow", Value.of(1), "total", total)));
                    bench.read("argon", Value.of(1));
                    bench.time.advance(Duration.ofSeconds(25));
                });

        assertThat(on("argon/state", "/values/total"))
                .filteredOn(total -> !total.isEmpty())
                .containsExactly("null", "1", "4");
    }

    @Test
    void metaLosesItsDescriptionsFirstAndThenItsSettings() {
        DeviceMeta meta = FormatBench.meta("argon");
        byte[] whole = ShortMeta.within(Integer.MAX_VALUE, meta);
        byte[] shorter = ShortMeta.within(whole.length - 1, meta);
        JsonNode shortest = Peer.json(ShortMeta.within(shorter.length - 1, meta));

        assertThat(Peer.json(shorter).findValues("description")).isEmpty();
        assertThat(Peer.json(shorter).path("points")).hasSize(5);
        assertThat(shortest.path("points")).hasSize(4);
        assertThat(shortest.path("abridged").asBoolean()).isTrue();
    }

    @Test
    void aBrokerThatRetainsNothingIsToldAgain() {
        bench.online("argon", 1);
        bench.connect();
        bench.dialog.repeatRetained(false);
        bench.dialog.repeatRetained(true);

        assertThat(on("status", "/state")).hasSize(3);
        assertThat(on("argon/status", "/state")).hasSize(3);
        assertThat(on("argon/meta", "/model")).hasSize(2);
    }

    private List<String> on(String topic, String pointer) {
        return bench.published.stream()
                .filter(message -> message.topic().equals(ROOT + topic))
                .map(message -> Peer.json(message.payload()).at(pointer).asText())
                .toList();
    }
}
