package dev.meterwire.mqtt.thingsboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Command;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.mqtt.Message;
import dev.meterwire.testing.FormatBench;
import dev.meterwire.testing.Peer;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the gateway does about the ways in which ThingsBoard's server loses data or revives requests. */
class ServerHabitsTest {
    private final FormatBench bench = new FormatBench();
    private Reading first;

    @BeforeEach
    void configure() {
        bench.configure(new ThingsBoardFormat(), "{}");
        first = bench.online("argon", 1);
    }

    @AfterEach
    void close() {
        bench.close();
    }

    @Test
    void nothingFollowsAConnectUntilItIsAcknowledged() {
        bench.stall();
        bench.connect();
        Future<Void> delivered = bench.deliver(first);
        bench.time.advance(Duration.ofMinutes(1));
        assertThat(bench.published).extracting(Message::topic).containsExactly(OutgoingMessage.CONNECT);
        assertThat(bench.dialog.isBlocked()).isTrue();

        bench.resume();
        assertThat(delivered.succeeded()).isTrue();
    }

    @Test
    void aQuietDeviceSpeaksLongBeforeItsSessionWouldExpire() {
        bench.connect();
        bench.time.advance(Duration.ofMinutes(30));

        assertThat(on(OutgoingMessage.ATTRIBUTES))
                .hasSizeBetween(15, 20)
                .last()
                .hasToString("{\"argon\":{\"online\":true}}");
    }

    @Test
    void aRequestThatIsPushedAtAConnectMayBeOfAnyAge() {
        bench.connect();
        Command pushed = ask(1, "set", "{'gate':'open'}");
        bench.time.advance(DeviceQueue.PUSHING);
        Command later = ask(2, "set/gate", "{'value':'open','expires':1797860984000}");

        assertThat(pushed.freshness().delay()).isGreaterThan(Duration.ofDays(1));
        assertThat(later.freshness().delay()).isZero();
        assertThat(later.expires()).isEqualTo(1797860984000L);
        assertThat(later.order()).isEqualTo(pushed.order());
    }

    @Test
    void anIdNamesTheSameRequestOnlyUntilTheServerMayHaveRestarted() {
        bench.connect();
        long scope = ask(0, "zero", "{}").idScope();
        assertThat(List.of(ask(0, "zero", "{}").idScope(), ask(1, "zero", "{}").idScope()))
                .containsOnly(scope);

        long afterGoingDown = ask(0, "zero", "{}").idScope();
        bench.connect();
        assertThat(List.of(scope, afterGoingDown, ask(0, "zero", "{}").idScope()))
                .doesNotHaveDuplicates();
    }

    @Test
    void aHeartbeatIsAnsweredAndIsNoCommand() {
        bench.connect();
        send(1, "heartbeat", "{}");
        bench.time.advance(DeviceQueue.PUSHING);
        send(2, "heartbeat", "{}");
        send(3, "heartbeat", "'all'");

        assertThat(bench.heartbeats).containsExactly("argon", "all");
        assertThat(bench.commands).isEmpty();
        assertThat(on(OutgoingMessage.RPC))
                .extracting(reply -> reply.at("/data/success").asBoolean())
                .containsExactly(false, true, true);
    }

    @Test
    void liveValuesPassABacklogOnlyIfAskedTo() {
        bench.connect();
        bench.read("argon", Value.of(2));
        assertThat(on(OutgoingMessage.TELEMETRY)).isEmpty();

        bench.configure(new ThingsBoardFormat(), "live_first: true");
        bench.connect();
        Reading live = bench.read("argon", Value.of(3));
        bench.deliver(first, live);
        bench.read("argon", Value.of(4));
        assertThat(on(OutgoingMessage.TELEMETRY).stream().flatMap(message -> message.findValuesAsText("flow").stream()))
                .containsExactly("3", "1", "3");
    }

    @Test
    void anAlarmIsTelemetryOfItsDeviceAndCountersAreAnAttribute() {
        bench.tell(FormatBench.meta("argon", Point.number("total", "m³", "").counting(1000)));
        bench.connect();
        bench.deliver(FormatBench.alarm("high", AlarmStatus.State.ACTIVE, 7));

        assertThat(on(OutgoingMessage.ATTRIBUTES).get(0).at("/argon/counters"))
                .hasToString("{\"total\":{\"rollover\":1000}}");
        assertThat(on(OutgoingMessage.TELEMETRY)
                        .get(0)
                        .at("/argon/0/values/alarm_high")
                        .asText())
                .isEqualTo("active");
    }

    private void send(int id, String method, String params) {
        String request = "{'device':'argon','data':{'id':%d,'method':'%s','params':%s}}".formatted(id, method, params);
        bench.dialog.received(
                Message.of(OutgoingMessage.RPC, request.replace('\'', '"').getBytes(UTF_8)));
    }

    private Command ask(int id, String method, String params) {
        send(id, method, params);
        return bench.commands.get(bench.commands.size() - 1);
    }

    private List<JsonNode> on(String topic) {
        return bench.published.stream()
                .filter(message -> message.topic().equals(topic))
                .map(message -> Peer.json(message.payload()))
                .toList();
    }
}
