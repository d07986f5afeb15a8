package dev.meterwire.mqtt.thingsboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.mqtt.Message;
import dev.meterwire.testing.FormatBench;
import dev.meterwire.testing.Peer;
import dev.meterwire.yaml.ConfigException;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GatewayTest {
    private final FormatBench bench = new FormatBench();

    @BeforeEach
    void configure() {
        configure("{format: thingsboard}");
    }

    @AfterEach
    void everythingWasAcknowledgedAndNotRetained() {
        bench.close();
        assertThat(bench.published).allMatch(message -> message.acknowledged() && !message.retained());
    }

    @Test
    void eachConnectionConnectsItsDevicesBeforeAnythingElse() {
        Reading reading = bench.online("argon", 7.63);
        for (int connection = 0; connection < 2; connection++) {
            bench.connect();
            bench.deliver(reading);

            assertThat(topics()).containsExactly("connect", "attributes", "telemetry");
            assertThat(last("connect")).hasToString("{\"device\":\"argon\",\"type\":\"rrg12\"}");
            assertThat(last("telemetry").toString())
                    .isEqualTo("{\"argon\":[{\"ts\":" + reading.ts() + ",\"values\":{\"flow\":7.63,\"setpoint\":10,"
                            + "\"gate\":\"regulate\",\"zeroing\":false,\"point_quality\":{}}}]}");
        }
    }

    @Test
    void aReadingThatLacksAFaultyPointDoesNotClearItsFault() {
        bench.online("argon", 1);
        bench.connect();
        bench.deliver(bench.read("argon", Value.fault(Quality.SENSOR_FAULT)));
        bench.deliver(new Reading("argon", 3, bench.now(), Map.of("setpoint", Value.of(10))));
        assertThat(last("telemetry").at("/argon/0/values/point_quality")).hasToString("{\"flow\":\"sensor_fault\"}");

        bench.deliver(bench.read("argon", Value.of(2)));
        assertThat(last("telemetry").at("/argon/0/values/point_quality")).hasToString("{}");
    }

    @Test
    void identityUnitsAndControlsAreAttributesAndSettingsFollowWhenTheyChange() {
        bench.online("argon", 1);
        bench.connect();
        JsonNode attributes = last("attributes").path("argon");
        assertThat(attributes.path("serial").asInt()).isEqualTo(1234);
        assertThat(attributes.at("/units/flow").asText()).isEqualTo("%");
        assertThat(attributes.path("controls").fieldNames()).toIterable().containsExactly("setpoint", "gate");

        bench.tell(new Snapshot("argon", Snapshot.Kind.SETTINGS, 1, Map.of("delay", Value.of(3))));

        assertThat(last("attributes")).hasToString("{\"argon\":{\"delay\":3,\"settings_quality\":{}}}");
    }

    @Test
    void aFaultIsLeftOutAndNamedAndAnArchiveHasItsOwnKeys() {
        bench.online("argon", 1);
        bench.connect();

        bench.deliver(
                bench.read("argon", Value.fault(Quality.SENSOR_FAULT)),
                new ArchiveRecord("argon", "daily", LocalDateTime.MIN, 77, Map.of("volume", Value.of(12.5)), ""));

        JsonNode rows = last("telemetry").path("argon");
        assertThat(rows.at("/0/values").has("flow")).isFalse();
        assertThat(rows.at("/0/values/point_quality/flow").asText()).isEqualTo("sensor_fault");
        assertThat(rows.get(1))
                .hasToString("{\"ts\":77,\"values\":{\"daily_volume\":12.5,\"daily_point_quality\":{}}}");
    }

    @Test
    void aDisconnectFollowsWhatIsStillUnderWayAndAnyLaterBacklog() {
        Reading stored = bench.online("argon", 1);
        bench.connect();
        bench.stall();
        bench.offline("argon");
        assertThat(last("attributes").at("/argon/offline_reason").asText()).isEqualTo("no reply");
        assertThat(topics()).doesNotContain("disconnect");
        bench.resume();

        bench.deliver(stored);
        bench.online("argon", 2);

        assertThat(topics()).endsWith("disconnect", "connect", "telemetry", "disconnect", "connect", "attributes");
        assertThat(bench.dialog.closing().succeeded()).isTrue();
        assertThat(topics()).endsWith("disconnect");
    }

    @Test
    void aPubackBeforeAHangUpDeliversNothing() {
        Reading reading = bench.online("argon", 1);
        bench.connect();
        bench.stall();
        Future<Void> delivered = bench.deliver(reading);

        bench.answer();
        bench.hangUp();

        assertThat(delivered.failed()).isTrue();
    }

    @Test
    void aBacklogGoesInOrderInMessagesUnderTheSizeLimit() {
        List<Reading> readings = backlog(3000);
        bench.connect();

        assertThat(bench.deliver(readings).succeeded()).isTrue();

        assertThat(all("telemetry")).hasSizeBetween(2, 10);
        assertThat(bench.published).allMatch(message -> message.payload().length + 100 < 65_536);
        assertFlows(readings);
    }

    @ParameterizedTest
    @CsvSource({"5, 1, 1000000", "1, 1, 400", "20, 10, 8"})
    void noSpanOfTimeExceedsTheLimitsEvenAcrossAReconnect(int messages, int seconds, int points) {
        configure("{rate_limit: '%d:%d', datapoint_limit: '%d:%d', max_payload: 4096}"
                .formatted(messages, seconds, points, seconds));
        List<Reading> readings = backlog(200);
        bench.connect();
        List<Message> sent = new ArrayList<>();
        List<Long> times = new ArrayList<>();
        for (int connection = 0; connection < 2; connection++) {
            Future<Void> delivered = bench.deliver(readings);
            for (int step = 0; step < 100_000 && !delivered.isComplete(); step++) {
                bench.time.advanceMillis(50);
            }
            assertFlows(readings);
            sent.addAll(bench.published);
            times.addAll(bench.publishedAt);
            bench.connect();
        }

        assertThat(bench.dialog.gathers()).isTrue();
        for (int first = 0; first < sent.size(); first++) {
            long end = times.get(first) + seconds * 1000L;
            List<Message> span = sent.subList(
                    first, (int) times.stream().filter(at -> at < end).count());
            assertThat(span.size()).isLessThanOrEqualTo(messages);
            assertThat(span.stream().mapToInt(GatewayTest::dataPoints).sum()).isLessThanOrEqualTo(points);
        }
    }

    @Test
    void aReplyGoesAheadOfABacklogAndComingBackIsIgnored() {
        configure("rate_limit: 1");
        List<Reading> readings = backlog(10);
        bench.connect();
        bench.deliver(readings);

        bench.deliver(new Result(ask("argon"), Outcome.applied("done", Map.of("setpoint", Value.of(5))), bench.now()));
        bench.time.advance(Duration.ofSeconds(10));

        assertThat(topics()).containsExactly("connect", "rpc", "attributes", "telemetry");
        assertThat(last("rpc").toString())
                .startsWith("{\"device\":\"argon\",\"id\":7,\"data\":{\"id\":\"rpc-7\",\"status\":\"applied\"");
        bench.dialog.received(bench.published.get(1));
        assertThat(bench.commands).hasSize(1);
    }

    @Test
    void aResultThatNobodyHereWaitsForIsOnlyTelemetry() {
        bench.online("argon", 1);
        bench.connect();
        Outcome outcome = Outcome.rejected(Reason.BUSY, "x".repeat(70_000));
        Command ours = ask("argon");
        Origin other = new Origin(Origin.Kind.BROKER, "other", "7");

        bench.deliver(
                new Result(ours, outcome, bench.now() - ThingsBoardHandler.REPLY_LIFE.toMillis()),
                new Result(Command.of("argon", ours.order(), other), outcome, bench.now()),
                new Result(Command.of("typo", ours.order(), other), outcome, bench.now()));

        assertThat(topics()).containsExactly("connect", "attributes", "telemetry");
        assertThat(last("telemetry").findValuesAsText("reason")).containsExactly("busy", "busy");
    }

    @Test
    void aRetainedRequestIsMarkedAndAReadOnlyBrokerSubscribesToNone() {
        bench.connect();
        bench.dialog.received(Message.retained(OutgoingMessage.RPC, request("argon")));
        assertThat(bench.commands).singleElement().matches(Command::retained);

        bench.mayCommand = false;
        bench.online("argon", 1);
        bench.connect();
        assertThat(bench.dialog.subscriptions()).isEmpty();
        assertThat(last("attributes").at("/argon/controls")).hasToString("{}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "fast", "10:0", "1,500", "10:1,"})
    void aWrongLimitIsRefusedWithAnExample(String limit) {
        assertThatThrownBy(() -> configure("rate_limit: '" + limit + "'"))
                .isInstanceOf(ConfigException.class)
                .hasMessageContainingAll("rate_limit", "10:1,300:60");
    }

    private void configure(String yaml) {
        bench.configure(new ThingsBoardFormat(), yaml);
    }

    private Command ask(String device) {
        bench.dialog.received(Message.of(OutgoingMessage.RPC, request(device)));
        return bench.commands.get(bench.commands.size() - 1);
    }

    private static byte[] request(String device) {
        return "{\"device\":\"%s\",\"data\":{\"id\":7,\"method\":\"set\",\"params\":{\"setpoint\":5}}}"
                .formatted(device)
                .getBytes(UTF_8);
    }

    private List<Reading> backlog(int count) {
        bench.online("argon", 0);
        return IntStream.range(0, count)
                .mapToObj(flow -> bench.read("argon", Value.of(flow)))
                .toList();
    }

    private void assertFlows(List<Reading> readings) {
        assertThat(all("telemetry").stream()
                        .flatMap(message -> message.findValues("flow").stream())
                        .map(flow -> Value.of(flow.asDouble()))
                        .toList())
                .isEqualTo(readings.stream()
                        .map(reading -> reading.values().get("flow"))
                        .toList());
    }

    private static int dataPoints(Message message) {
        JsonNode body = Peer.json(message.payload()).path("argon");
        return body.isArray()
                ? body.findValues("values").stream().mapToInt(JsonNode::size).sum()
                : body.size();
    }

    private List<String> topics() {
        return bench.published.stream()
                .map(message -> message.topic().replace("v1/gateway/", ""))
                .toList();
    }

    private List<JsonNode> all(String topic) {
        return bench.published.stream()
                .filter(message -> message.topic().equals("v1/gateway/" + topic))
                .map(message -> Peer.json(message.payload()))
                .toList();
    }

    private JsonNode last(String topic) {
        return all(topic).get(all(topic).size() - 1);
    }
}
