package dev.meterwire.mqtt.sparkplug;

import static dev.meterwire.mqtt.sparkplug.HostSays.metric;
import static dev.meterwire.mqtt.sparkplug.HostSays.write;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Command;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.sparkplug.StrictHost.Heard;
import dev.meterwire.testing.FormatBench;
import java.util.Map;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;
import org.junit.jupiter.api.Test;

/** DCMD, and how its outcome is shown. */
class WritesTest extends SparkplugBench {
    private static final Order CLOSE = new Order.Write(Map.of("gate", Value.of("closed")));

    @Test
    void theMetricsOfADcmdAreOneCommandByNameOrAlias() {
        Heard birth = bornWithArgon();

        bench.dialog.received(write("argon", metric("setpoint").setFloatValue(7.63f), closeBy(birth)));

        assertThat(bench.commands)
                .extracting(Command::order)
                .containsExactly(new Order.Write(Map.of("setpoint", Value.of(7.63), "gate", Value.of("closed"))));
    }

    @Test
    void anAliasKeepsItsMeaningThroughDeathsAndRestartsAndOnlyForItsDevice() {
        Heard birth = bornWithArgon();
        bench.offline("argon");
        bench.dialog.received(write("argon", closeBy(birth)));
        bench.tell(FormatBench.meta("argon", Point.flag("another", "")));
        bench.tell(new DeviceStatus("argon", true, null, bench.now()));
        bench.online("neon", 1);
        configure();
        connect();

        bench.dialog.received(write("argon", closeBy(birth)));
        bench.dialog.received(write("neon", closeBy(birth)));

        assertThat(bench.commands.subList(0, 2)).extracting(Command::order).containsOnly(CLOSE);
        assertThat(((Order.Unreadable) bench.commands.get(2).order()).reason()).isEqualTo(Reason.UNKNOWN_POINT);
    }

    @Test
    void aRetainedDcmdIsMarkedAsReplayed() {
        bornWithArgon();
        Message command = write("argon", metric("setpoint").setDoubleValue(1));

        bench.dialog.received(Message.retained(command.topic(), command.payload()));

        assertThat(bench.commands).singleElement().matches(Command::retained);
    }

    @Test
    void aReadOnlyBrokerOffersNothingToWriteAndStillGetsItsRebirth() {
        bench.mayCommand = false;
        Heard birth = bornWithArgon();

        assertThat(bench.dialog.subscriptions()).containsExactly("spBv1.0/meterwire/NCMD/plant");
        assertThat(birth.payload().getMetricsList())
                .allSatisfy(metric -> assertThat(StrictHost.properties(metric)).containsEntry("readOnly", true));
        bench.dialog.received(HostSays.rebirth(true));
        expect("NBIRTH", "DBIRTH argon");
    }

    @Test
    void everyOutcomeIsShownAndARefusalRepeatsWhatStillHolds() {
        bornWithArgon();

        for (int round = 0; round < 2; round++) {
            bench.deliver(refusal("argon", bench.now()));
            Heard data = expect("DDATA argon");
            assertThat(data.metric("Command/status").getStringValue()).isEqualTo("rejected");
            assertThat(data.metric("Command/reason").getStringValue()).isEqualTo("busy");
            assertThat(data.metric("gate").getStringValue()).isEqualTo("regulate");
        }
    }

    @Test
    void theNodeAnswersForADeviceThatIsNotBornAndAnOldResultIsHistory() {
        bornWithArgon();

        bench.deliver(refusal("a/#", bench.now()));
        assertThat(expect("NDATA").metric("Command/device").getStringValue()).isEqualTo("a/#");
        bench.deliver(refusal("argon", 5));
        assertThat(expect("DDATA argon").metric("Command/result").getIsHistorical())
                .isTrue();
    }

    private static Result refusal(String device, long ts) {
        Command command = Command.of(device, CLOSE, Origin.of(Origin.Kind.CONSOLE, ""));
        return new Result(command, Outcome.rejected(Reason.BUSY, "not now"), ts);
    }

    private static Metric.Builder closeBy(Heard birth) {
        return Metric.newBuilder().setAlias(birth.metric("gate").getAlias()).setStringValue("closed");
    }
}
