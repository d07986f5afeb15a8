package dev.meterwire.mqtt.sparkplug;

import static dev.meterwire.mqtt.sparkplug.StrictHost.properties;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.event.Value;
import dev.meterwire.mqtt.sparkplug.StrictHost.Heard;
import dev.meterwire.testing.FormatBench;
import io.vertx.core.Future;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Live values and history. */
class DataTest extends SparkplugBench {
    @Test
    void aBirthDeclaresEveryPoint() {
        Heard birth = bornWithArgon();

        assertThat(Stream.of("flow", "gate", "zeroing", "delay")
                        .map(name -> DataType.forNumber(birth.metric(name).getDatatype())))
                .containsExactly(DataType.Double, DataType.String, DataType.Boolean, DataType.Int64);
        assertThat(properties(birth.metric("setpoint")))
                .containsAllEntriesOf(
                        Map.of("engUnit", "%", "engLow", 0.0, "engHigh", 80.0, "readOnly", false, "Quality", 192));
        assertThat(properties(birth.metric("gate"))).containsEntry("choices", "closed,regulate");
        assertThat(properties(birth.metric("delay"))).containsAllEntriesOf(Map.of("readOnly", true, "Quality", 500));
        assertThat(birth.metric("delay").getIsNull()).isTrue();
        assertThat(birth.metric("Properties/serial").getDoubleValue()).isEqualTo(1234);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void onlyChangesAreSentWithTheReadingsTimeAndNotAgainAsHistory(boolean aliases) {
        configure("aliases: " + aliases);
        bornWithArgon();
        Reading same = bench.read("argon", Value.of(1));
        Reading changed = bench.read("argon", Value.of(7.63));
        bench.deliver(same, changed);

        Heard data = expect("DDATA argon");
        assertThat(data.names()).containsExactly("flow");
        assertThat(data.metric("flow"))
                .extracting(Metric::getDoubleValue, Metric::getTimestamp, Metric::getIsHistorical, Metric::hasAlias)
                .containsExactly(7.63, changed.ts(), false, aliases);
    }

    @Test
    void aFaultIsNullAndItsEndIsStated() {
        bornWithArgon();

        bench.read("argon", Value.fault(Quality.SENSOR_FAULT));
        Metric fault = expect("DDATA argon").metric("flow");
        bench.read("argon", new Value.Substituted(1));
        Metric constant = expect("DDATA argon").metric("flow");
        bench.read("argon", Value.of(1));
        Metric measured = expect("DDATA argon").metric("flow");

        assertThat(fault.getIsNull()).isTrue();
        assertThat(properties(fault)).isEqualTo(Map.of("Quality", 0, "qualityReason", "sensor_fault"));
        assertThat(constant.getDoubleValue()).isEqualTo(1);
        assertThat(properties(constant)).isEqualTo(Map.of("Quality", 500, "qualityReason", "substituted"));
        assertThat(properties(measured)).containsEntry("Quality", 192);
    }

    @Test
    void settingsAndTheStoresLossesAreSentWhenTheyChange() {
        bornWithArgon();

        bench.tell(new Snapshot("argon", Snapshot.Kind.SETTINGS, bench.now(), Map.of("delay", Value.of(-3))));
        assertThat(expect("DDATA argon").metric("delay").getLongValue()).isEqualTo(-3);
        bench.tell(new StoreStatus(1, 9, 4, null, Map.of()));
        bench.tell(new StoreStatus(2, 9, 4, null, Map.of()));
        assertThat(expect("NDATA").metric("Store/dropped").getLongValue()).isEqualTo(4);
    }

    @Test
    void seqWrapsAfter255() {
        bornWithArgon();

        IntStream.range(2, 260).forEach(flow -> bench.read("argon", Value.of(flow)));

        assertThat(news()).extracting(heard -> heard.payload().getSeq()).endsWith(255L, 0L, 1L, 2L, 3L);
    }

    @Test
    void theBacklogIsHistoricalAndLeavesTheStoreOnlyAfterARoundTrip() {
        Reading first = bench.online("argon", 1);
        Reading second = bench.read("argon", Value.fault(Quality.INVALID));
        bench.read("argon", Value.of(3));
        connect();
        bench.stall();

        Future<Void> delivered = bench.deliver(first, second);

        Heard history = expect("NBIRTH", "DBIRTH argon", "DDATA argon");
        assertThat(history.payload().getMetricsList()).hasSize(8).allMatch(Metric::getIsHistorical);
        assertThat(history.all("flow")).extracting(Metric::getTimestamp).containsExactly(first.ts(), second.ts());
        assertThat(history.all("flow")).extracting(Metric::getIsNull).containsExactly(false, true);
        assertThat(delivered.isComplete()).isFalse();
        bench.answer();
        assertThat(delivered.succeeded()).isTrue();
    }

    @Test
    void aStalledLinkHoldsOnlyTheNewestValuesAndTheRestFollowsAsHistory() {
        bornWithArgon();
        bench.stall();
        List<Reading> readings = IntStream.range(2, 4002)
                .mapToObj(flow -> bench.read("argon", Value.of(flow)))
                .toList();
        assertThat(bench.published.stream()
                        .mapToInt(message -> message.payload().length)
                        .sum())
                .isLessThan(EdgeNode.LIVE_WINDOW + 100);
        List<Heard> heard = new ArrayList<>(news());

        bench.resume();
        Heard newest = expect("DDATA argon");
        bench.deliver(readings);

        assertThat(newest.names()).as("every value, after a gap").hasSize(4);
        heard.add(newest);
        heard.addAll(news());
        assertThat(heard.stream()
                        .flatMap(data -> data.all("flow").stream())
                        .map(Metric::getTimestamp)
                        .sorted()
                        .toList())
                .isEqualTo(readings.stream().map(Reading::ts).toList());
    }

    @Test
    void anOfflineDeviceIsBornWithoutValuesForItsHistory() {
        Reading stored = bench.online("argon", 1);
        bench.offline("argon");
        connect();

        bench.deliver(stored);
        bench.time.advance(EdgeNode.HISTORY_ONLY_LIFE);

        List<Heard> news = news();
        assertThat(news)
                .extracting(Heard::title)
                .containsExactly("NBIRTH", "DBIRTH argon", "DDATA argon", "DDEATH argon");
        assertThat(news.get(1).metric("flow").getIsNull()).isTrue();
        assertThat(news.get(2).metric("flow").getDoubleValue()).isEqualTo(1);
    }

    @Test
    void historyThatNoPointDescribesIsStillDelivered() {
        bornWithArgon();

        bench.deliver(
                new Reading("gone", 1, 5, Map.of("level", Value.of(2.5))),
                new Reading("argon", 0, 5, Map.of("zeroing", Value.of("yes"))));

        List<Heard> news = news();
        assertThat(news)
                .extracting(Heard::title)
                .containsExactly("NBIRTH", "DBIRTH argon", "DBIRTH gone", "DDATA gone", "DDATA argon");
        assertThat(news.get(3).metric("level").getDoubleValue()).isEqualTo(2.5);
        assertThat(news.get(4).metric("Former String/zeroing").getStringValue()).isEqualTo("yes");
    }

    @Test
    void anArchiveHasItsOwnMetricsWhichLaterBirthsDeclareAtOnce() {
        bornWithArgon();
        ArchiveRecord hour = new ArchiveRecord(
                "argon", "hourly", LocalDateTime.of(2026, 1, 1, 0, 0), 77, Map.of("volume", Value.of(12.5)), "");

        bench.deliver(hour);

        assertThat(expect("NBIRTH", "DBIRTH argon", "DDATA argon").metric("Archive/hourly/volume"))
                .extracting(Metric::getDoubleValue, Metric::getTimestamp, Metric::getIsHistorical)
                .containsExactly(12.5, 77L, true);
        connect();
        assertThat(properties(expect("NBIRTH", "DBIRTH argon").metric("Archive/hourly/volume")))
                .containsEntry("engUnit", "m³");
        bench.deliver(hour);
        expect("DDATA argon");
    }

    @Test
    void historyWaitsForTheFirstPollsButNotForEver() {
        bench.tell(FormatBench.meta("argon"));
        Future<Void> ready = connect();
        assertThat(ready.isComplete()).isFalse();
        bench.online("argon", 1);
        assertThat(ready.succeeded()).isTrue();

        bench.tell(FormatBench.meta("slow"));
        ready = connect();
        bench.time.advance(SparkplugHandler.FIRST_POLLS);
        assertThat(ready.succeeded()).isTrue();
    }
}
