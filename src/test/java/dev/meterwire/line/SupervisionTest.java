package dev.meterwire.line;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Cancel;
import dev.meterwire.event.Command;
import dev.meterwire.event.Heartbeat;
import dev.meterwire.event.HostStatus;
import dev.meterwire.process.VirtualPlant;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The failsafe's time, across what a real site does to an agent. */
class SupervisionTest {
    private static String site(String failsafe, int poll) {
        return "lines: {id: a, port: A, devices: {id: gas, model: rrg12, address: 1, poll: %dms, writable: true, failsafe: {after: 20s, set: {gate: closed}, %s}}}"
                .formatted(poll, failsafe);
    }

    private final VirtualPlant plant = new VirtualPlant(site("", 200));
    private final VirtualPlant watched = new VirtualPlant(site("watch: heartbeat", 200));

    @Test
    void aBrokerThatDropsEachConnectionAtOncePostponesNothing() {
        plant.start();
        for (int flap = 0; flap < 18; flap++) {
            plant.broker(true);
            plant.run(300).broker(false);
            plant.run(1000);
        }
        assertThat(plant.isClosed("gas")).as("connected time is not counted").isFalse();

        assertThat(plant.run(1200).isClosed("gas")).isTrue();
    }

    @Test
    void reloadsPostponeNothing() {
        plant.start();
        for (int reload = 1; reload <= 7; reload++) {
            plant.reload(site("", 200 + reload)).run(3000);
        }

        assertThat(plant.isClosed("gas")).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "watch: heartbeat"})
    void aCrashLoopPostponesNothing(String watch) {
        VirtualPlant crashing = new VirtualPlant(site(watch, 200));
        for (int life = 0; life < 6; life++) {
            crashing.start().run(2000).kill().run(60_000);
        }
        assertThat(crashing.isClosed("gas"))
                .as("only the time in which it ran counts")
                .isFalse();

        assertThat(crashing.start().run(4000).isClosed("gas")).isTrue();
    }

    @Test
    void upgradesStopNoGas() {
        for (int upgrade = 0; upgrade < 30; upgrade++) {
            plant.start().broker(true);
            plant.run(6000).stop().run(600_000);
        }

        assertThat(plant.writes).isZero();
    }

    @Test
    void theHoldOutlivesItsLine() {
        plant.start().run(25_000).reload(site("", 300)).run(1000);

        assertThat(plant.ask("gas", "{'set':{'gate':'open'}}").verdict()).isEqualTo("rejected/precondition");
        plant.controller("gas").powerCycle();
        assertThat(plant.run(1000).isClosed("gas")).isTrue();
    }

    @Test
    void heartbeatsCountForTheirDeviceOrForAllAndABrokerAloneDoesNot() {
        watched.start().broker(true);
        for (String device : Arrays.asList("gas", null, "gas", null)) {
            watched.run(15_000).publish(new Heartbeat(device));
        }
        watched.run(15_000).publish(new Heartbeat("another"));
        assertThat(watched.run(4900).writes).isZero();

        assertThat(watched.run(300).isClosed("gas")).isTrue();
        assertThat(watched.ask("gas", "{'set':{'gate':'regulate'}}").message()).contains("heartbeat");
        watched.publish(new Heartbeat("gas"));
        assertThat(watched.run(3000).isClosed("gas")).as("nothing reopens").isTrue();
        assertThat(watched.ask("gas", "{'set':{'gate':'regulate'}}").verdict()).isEqualTo("applied");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aHostThatIsOnlineIsAHeartbeatUntilItOrItsBrokerGoes(boolean hostGoes) {
        watched.start().broker(true);
        watched.publish(new HostStatus("main", true));
        watched.run(100_000)
                .publish(
                        hostGoes
                                ? new HostStatus("main", false)
                                : new BrokerStatus(
                                        "main",
                                        false,
                                        false,
                                        "lost",
                                        watched.time.clock().nanos()));

        assertThat(watched.run(19_000).writes).isZero();
        assertThat(watched.run(1500).isClosed("gas")).isTrue();
    }

    @Test
    void aCancelledRampRisesNoFurtherAndAnyOtherCommandGoesOn() {
        plant.start().broker(true);
        Command ramp = plant.send("gas", "{'action':'ramp','args':{'to':90,'rate':1}}");
        plant.run(5000).publish(new Cancel(ramp.ticket()));

        assertThat(plant.await(ramp).verdict()).isEqualTo("superseded");
        assertThat(plant.run(20_000).controller("gas").setpoint()).isBetween(4.0, 5.0);
        Command write = plant.send("gas", "{'set':{'setpoint':7}}");
        plant.publish(new Cancel(write.ticket()));
        assertThat(plant.await(write).verdict()).isEqualTo("applied");
    }
}
