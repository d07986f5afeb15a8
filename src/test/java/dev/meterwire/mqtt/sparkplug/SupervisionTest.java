package dev.meterwire.mqtt.sparkplug;

import static dev.meterwire.mqtt.sparkplug.HostSays.metric;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Freshness;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.sparkplug.StrictHost.Heard;
import dev.meterwire.testing.FormatBench;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;
import org.junit.jupiter.api.Test;

/** Timestamps, heartbeats and alarms, and a broker that takes only small messages. */
class SupervisionTest extends SparkplugBench {
    private void send(String topic, long stamp, Metric.Builder metric) {
        byte[] payload = Payload.newBuilder()
                .setTimestamp(stamp)
                .addMetrics(metric)
                .build()
                .toByteArray();
        bench.dialog.received(new Message("spBv1.0/meterwire/" + topic, payload, false, false));
    }

    @Test
    void aDcmdCarriesItsTimestampUnlessItHasNoneOrTheCheckIsOff() {
        bornWithArgon();
        send("DCMD/plant/argon", 5, metric("gate").setStringValue("open"));
        send("DCMD/plant/argon", 0, metric("gate").setStringValue("open").setTimestamp(6));
        send("DCMD/plant/argon", 0, metric("gate").setStringValue("open"));
        configure("max_command_age: 0");
        connect();
        send("DCMD/plant/argon", 5, metric("gate").setStringValue("open"));

        Duration minute = Duration.ofMinutes(1);
        assertThat(bench.commands)
                .extracting(command -> command.freshness().stamp())
                .containsExactly(new Freshness.Stamp(5, minute), new Freshness.Stamp(6, minute), null, null);
    }

    @Test
    void aFreshWriteToAHeartbeatMetricIsAHeartbeat() {
        bornWithArgon();
        send("NCMD/plant", bench.now(), metric(Catalog.NODE_HEARTBEAT).setLongValue(1));
        send("DCMD/plant/argon", bench.now(), metric(Catalog.DEVICE_HEARTBEAT).setLongValue(2));
        send(
                "DCMD/plant/argon",
                bench.now() - 61_000,
                metric(Catalog.DEVICE_HEARTBEAT).setLongValue(3));

        assertThat(bench.heartbeats).containsExactly("all", "argon");
        assertThat(bench.commands).isEmpty();
    }

    @Test
    void thePrimaryHostsStateIsPassedOn() {
        configure("primary_host: scada");
        connect();
        Stream.of(
                        HostSays.state("scada", true, 5),
                        HostSays.state("scada", false, 4),
                        HostSays.state("scada", false, 5))
                .forEach(bench.dialog::received);

        assertThat(bench.hostStates).containsExactly(true, false);
    }

    @Test
    void everyChangeOfAnAlarmIsSentThoughItCameDuringAnOutage() {
        bornWithArgon();
        bench.deliver(
                FormatBench.alarm("high", AlarmStatus.State.ACTIVE, 1),
                FormatBench.alarm("high", AlarmStatus.State.CLEAR, bench.now()));

        assertThat(news()).extracting(Heard::title).containsExactly("NBIRTH", "DBIRTH argon", "NDATA", "NDATA");
        assertThat(sent().filter(metric -> metric.getStringValue().matches("active|clear"))
                        .map(metric -> metric.getStringValue() + " " + metric.getIsHistorical()))
                .containsExactly("active true", "clear false");
    }

    @Test
    void underASmallLimitBirthsAreShortenedAndHistoryIsSplit() {
        bench.room = 700;
        bench.online("argon", 0);
        List<Reading> backlog = IntStream.range(0, 100)
                .mapToObj(flow -> bench.read("argon", Value.of(flow)))
                .toList();
        connect();

        assertThat(bench.deliver(backlog).succeeded()).isTrue();
        assertThat(bench.published).allMatch(message -> message.payload().length <= 700);
        assertThat(sent().filter(Metric::getIsHistorical)).hasSize(99 * 4);
        assertThat(bench.setAside).isZero();
    }

    @Test
    void theReadingsOfADeviceWhoseBirthCannotFitAreCountedAndTheOthersGoOn() {
        bench.room = 700;
        bench.online("argon", 0);
        bench.online("wide", 0);
        bench.tell(FormatBench.meta(
                "wide",
                IntStream.range(0, 100)
                        .mapToObj(n -> Point.flag("flag" + n, ""))
                        .toArray(Point[]::new)));
        connect();
        bench.deliver(
                bench.read("wide", Value.of(1)), bench.read("wide", Value.of(2)), bench.read("argon", Value.of(3)));

        expect("NBIRTH", "DBIRTH argon", "DDATA argon");
        assertThat(bench.setAside).isEqualTo(2);
    }

    private Stream<Metric> sent() {
        return StrictHost.hear(bench.published).stream().flatMap(heard -> heard.payload().getMetricsList().stream());
    }
}
