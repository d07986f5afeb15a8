package dev.meterwire.mqtt.sparkplug;

import static dev.meterwire.mqtt.sparkplug.HostSays.rebirth;
import static dev.meterwire.mqtt.sparkplug.HostSays.state;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.sparkplug.StrictHost.Heard;
import dev.meterwire.testing.FormatBench;
import dev.meterwire.yaml.ConfigException;
import io.vertx.core.Future;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Births, deaths and the primary host. */
class LifeCycleTest extends SparkplugBench {
    @Test
    void theWillIsAnNdeathWithTheBirthsBdSeq() {
        connect();
        Message will = bench.dialog.will().orElseThrow();

        assertThat(will.topic()).isEqualTo("spBv1.0/meterwire/NDEATH/plant");
        assertThat(will.acknowledged()).isTrue();
        assertThat(bdSeq(StrictHost.hear(List.of(will)).get(0))).isZero().isEqualTo(bdSeq(expect("NBIRTH")));
    }

    @Test
    void bdSeqRisesWithEachAcceptedConnectionAcrossRestartsAndWraps() {
        for (int connection = 0; connection < 258; connection++) {
            configure();
            bench.begin();
            connect();
            assertThat(bdSeq(expect("NBIRTH"))).isEqualTo(connection % 256);
        }
    }

    @Test
    void itSubscribesToCommandsAndItsHostsState() {
        configure("{group: North Field, primary_host: scada}");
        connect();

        assertThat(bench.dialog.subscriptions())
                .containsExactly(
                        "spBv1.0/North Field/NCMD/plant", "spBv1.0/North Field/DCMD/plant/+", "spBv1.0/STATE/scada");
    }

    @ParameterizedTest
    @ValueSource(strings = {"group: a/b", "group: 'a+'", "group: STATE", "primary_host: '#'"})
    void aNameThatWouldChangeTheTopicIsRefused(String option) {
        assertThatThrownBy(() -> configure(option))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining(option.substring(0, option.indexOf(':')));
    }

    @Test
    void aCleanStopSaysNdeathAndNothingAfterIt() {
        bornWithArgon();
        bench.stall();

        Future<Void> said = bench.dialog.closing();
        bench.read("argon", Value.of(2));

        assertThat(bdSeq(expect("NDEATH"))).isZero();
        assertThat(said.isComplete()).isFalse();
        bench.resume();
        assertThat(said.succeeded()).isTrue();
    }

    @Test
    void aDeviceIsBornWithItsFirstReadingDiesOfflineAndIsBornAgain() {
        connect();
        bench.tell(FormatBench.meta("argon"));
        bench.offline("argon");
        expect("NBIRTH");

        bench.online("argon", 1);
        expect("DBIRTH argon");
        bench.offline("argon");
        bench.offline("argon");
        expect("DDEATH argon");
        bench.online("argon", 2);
        assertThat(expect("DBIRTH argon").metric("flow").getDoubleValue()).isEqualTo(2);
        bench.tell(new DeviceRemoved("argon"));
        expect("DDEATH argon");
    }

    @Test
    void aRebirthRepeatsEveryBirthWithTheSameBdSeqAndTheNewestValues() {
        bornWithArgon();
        bench.read("argon", Value.of(7));
        bench.dialog.received(rebirth(false));
        expect("DDATA argon");

        bench.dialog.received(rebirth(true));

        List<Heard> births = news();
        assertThat(births).extracting(Heard::title).containsExactly("NBIRTH", "DBIRTH argon");
        assertThat(bdSeq(births.get(0))).isZero();
        assertThat(births.get(1).metric("flow").getDoubleValue()).isEqualTo(7);
    }

    @Test
    void aFloodOfRebirthRequestsOnAStalledLinkIsBoundedAndStopsData() {
        bornWithArgon();
        bench.stall();
        IntStream.range(0, 1000).forEach(request -> bench.dialog.received(rebirth(true)));
        bench.read("argon", Value.of(7));
        assertThat(news()).hasSizeLessThan(100).allMatch(heard -> heard.type().endsWith("BIRTH"));

        bench.resume();

        assertThat(expect("NBIRTH", "DBIRTH argon").metric("flow").getDoubleValue())
                .isEqualTo(7);
    }

    @Test
    void changedPointsBringANewSession() {
        bornWithArgon();
        bench.tell(FormatBench.meta("argon"));
        expect();

        bench.tell(FormatBench.meta("argon", Point.number("pressure", "kPa", "")));

        assertThat(expect("NBIRTH", "DBIRTH argon").names()).contains("pressure");
    }

    @Test
    void nothingIsBornOrDeliveredBeforeThePrimaryHostIsOnline() {
        configure("{primary_host: scada}");
        bench.online("argon", 1);
        Future<Void> ready = connect();

        bench.dialog.received(state("scada", false, 5));
        bench.dialog.received(state("other", true, 6));
        bench.dialog.received(state("scada", true, 4));
        bench.dialog.received(Message.retained("spBv1.0/STATE/scada", "ONLINE".getBytes(UTF_8)));
        bench.dialog.received(rebirth(true));
        expect();
        assertThat(ready.isComplete()).isFalse();

        bench.dialog.received(state("scada", true, 5));
        bench.dialog.received(state("scada", true, 5));
        expect("NBIRTH", "DBIRTH argon");
        assertThat(ready.succeeded()).isTrue();
        assertThat(bench.endings).isEmpty();
    }

    @Test
    void aRetainedStateMayArriveBeforeTheSubscriptionIsAnswered() {
        configure("{primary_host: scada}");
        bench.begin();
        bench.dialog.received(state("scada", true, 5));
        expect();

        bench.dialog.opened();

        expect("NBIRTH");
    }

    @Test
    void theHostsDeathEndsTheSessionAndKeepsWhatWasInFlightButAStaleWillDoesNot() {
        configure("{primary_host: scada}");
        bench.online("argon", 1);
        connect();
        bench.dialog.received(state("scada", true, 100));
        bench.dialog.received(state("scada", false, 99));
        bench.stall();
        Future<Void> inFlight = bench.deliver(bench.read("argon", Value.of(2)));
        expect("NBIRTH", "DBIRTH argon", "DDATA argon");

        bench.dialog.received(state("scada", false, 100));
        Future<Void> later = bench.deliver(bench.read("argon", Value.of(3)));
        bench.resume();

        expect("NDEATH");
        assertThat(bench.endings).containsExactly("leave: the primary host 'scada' went offline");
        assertThat(List.of(inFlight, later)).noneMatch(Future::succeeded);

        connect();
        bench.dialog.received(state("scada", true, 99));
        expect();
    }

    private static long bdSeq(Heard heard) {
        return heard.metric("bdSeq").getLongValue();
    }
}
