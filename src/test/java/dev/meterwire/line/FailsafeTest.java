package dev.meterwire.line;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Result;
import io.vertx.core.Promise;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FailsafeTest {
    private static final int CLOSED = 0x08;

    private final VirtualLine line =
            VirtualLine.ofControllers(1, "poll: 200ms, failsafe: {after: 30s, set: {gate: closed, setpoint: 0}}");

    private void broker(String id, boolean commands) {
        line.line.brokerChanged(
                new BrokerStatus(id, true, commands, null, line.time.clock().nanos()));
    }

    private int gate() {
        return line.controller("gas1").flags() & 0x0C;
    }

    @Test
    void itFiresAfterItsTimeWithoutWritableAndIsReported() {
        line.start();
        broker("main", true);
        assertThat(line.run(100_000).writes()).isEmpty();

        broker("main", false);
        assertThat(line.run(29_900).writes()).isEmpty();
        line.run(60_000);

        assertThat(gate()).isEqualTo(CLOSED);
        assertThat(line.writes()).hasSize(2);
        assertThat(line.all(Result.class)).singleElement().satisfies(result -> {
            assertThat(result.command().id()).isEqualTo("failsafe");
            assertThat(result.outcome().verdict()).isEqualTo("applied");
        });
    }

    @Test
    void itFiresIfNoBrokerIsEverReachedAndAReadOnlyOneDoesNotCount() {
        line.start();
        broker("historian", false);

        line.run(30_000);
        assertThat(gate()).isEqualTo(CLOSED);
    }

    @Test
    void oneBrokerOfTwoIsEnoughAndASteadyConnectionStartsTheCountAgain() {
        line.start();
        broker("main", true);
        broker("spare", true);
        broker("main", false);
        line.run(60_000);
        broker("spare", false);
        line.run(20_000);
        broker("main", true);
        line.run(5000);
        broker("main", false);

        assertThat(line.run(20_000).writes()).isEmpty();
    }

    @Test
    void theTimeCountsFromTheLastBrokerThatWasLostWhicheverIsNoticedLast() {
        line.start();
        broker("main", true);
        broker("spare", true);
        long wentSilent = line.time.clock().nanos();
        line.run(44_000);
        broker("main", false);
        line.run(1000).line.brokerChanged(new BrokerStatus("spare", false, false, "silent", wentSilent));

        assertThat(line.run(28_000).writes()).isEmpty();
        assertThat(line.run(2000).writes()).isNotEmpty();
    }

    @Test
    void itHoldsThroughAPowerCutAndNothingReopensAfterwards() {
        line.start().run(40_000);
        line.dead.add("gas1");
        line.run(20_000).controller("gas1").powerCycle();
        assertThat(gate()).isZero();

        line.dead.clear();
        line.run(10_000);
        assertThat(gate()).isEqualTo(CLOSED);

        broker("main", true);
        assertThat(line.clear().run(100_000).writes()).isEmpty();
        assertThat(gate()).isEqualTo(CLOSED);
    }

    @Test
    void whileItHoldsEvenARarelyPolledControllerIsWatchedEverySecond() {
        VirtualLine rare = VirtualLine.ofControllers(1, "poll: 1h, failsafe: {after: 3s, set: {gate: closed}}")
                .start()
                .run(10_000);
        rare.controller("gas1").powerCycle();
        assertThat(rare.run(1500).controller("gas1").flags() & 0x0C).isEqualTo(CLOSED);

        rare.line.brokerChanged(new BrokerStatus("main", true, true, null, 0));
        assertThat(rare.run(2000).clear().run(600_000).heard).isEmpty();
    }

    @Test
    void aControllerThatWasOffWhenItFiredGetsItsValuesAsSoonAsItIsBack() {
        line.start().dead.add("gas1");
        line.run(300_000).dead.clear();

        line.run(10_000);
        assertThat(gate()).isEqualTo(CLOSED);
    }

    @Test
    void itDoesNotWearTheControllerOutAgainstAnExternalOverride() {
        line.controller("gas1").override("open");
        line.start().run(3_600_000);

        assertThat(line.writes()).hasSizeBetween(2, 130);
        assertThat(line.all(Result.class))
                .allMatch(result -> result.outcome().verdict().equals("failed/external_override"));
    }

    @Test
    void theGateIsClosedEvenIfAnotherOfItsValuesCannotBeWritten() {
        VirtualLine mismatched = VirtualLine.ofControllers(
                1, "full_scale: 100 kPa, failsafe: {after: 3s, set: {gate: closed, setpoint_rate: 0}}");

        assertThat(mismatched.start().run(3000).controller("gas1").flags() & 0x0C)
                .isEqualTo(CLOSED);
    }

    @Test
    void aCloseCarriesNoOtherValuePastIt() {
        VirtualLine writable =
                VirtualLine.ofControllers(1, "writable: true, failsafe: {after: 3s, set: {setpoint: 0}}");
        writable.start().run(5000).clear();

        assertThat(writable.ask("gas1", "{'set':{'gate':'closed','setpoint':50}}"))
                .isEqualTo("failed/not_applied");
        assertThat(writable.writes()).hasSize(1);
    }

    @Test
    void aValueThatCannotTakeDoesNotDelayClosingAgainAfterAPowerCut() {
        VirtualLine locked = VirtualLine.ofControllers(1, "failsafe: {after: 3s, set: {gate: closed, setpoint: 5}}");
        Rrg12Simulator controller = locked.controller("gas1");
        locked.instruments.put("gas1", request -> request[1] == 6 ? Optional.of(request) : controller.answer(request));
        locked.start().run(100_000);
        controller.powerCycle();

        locked.run(1500);
        assertThat(controller.flags() & 0x0C).isEqualTo(CLOSED);
    }

    @Test
    void whileItHoldsTheConsoleCannotReopen() {
        VirtualLine writable = VirtualLine.ofControllers(
                1, "full_scale: 5 sccm, writable: true, failsafe: {after: 3s, set: {gate: closed, setpoint_rate: 0}}");
        writable.start().run(5000);

        assertThat(writable.ask("gas1", "{'set':{'gate':'open'}}")).isEqualTo("rejected/precondition");
        assertThat(writable.ask("gas1", "{'action':'ramp','args':{'to':5,'rate':5}}"))
                .isEqualTo("rejected/precondition");
    }

    @Test
    void onShutdownEveryGateOfALongLineIsClosed() {
        VirtualLine stopping = VirtualLine.ofControllers(
                        20, "failsafe: {after: 1h, set: {gate: closed, setpoint: 0}, on_shutdown: true}")
                .start()
                .run(5000);
        stopping.line.stop(true);

        assertThat(stopping.run(30_000).all(Result.class))
                .hasSize(20)
                .allMatch(result -> result.outcome().isApplied());
    }

    @Test
    void onShutdownAPortThatIsJustOpeningIsStillUsed() {
        VirtualLine stopping =
                VirtualLine.ofControllers(1, "failsafe: {after: 1h, set: {gate: closed}, on_shutdown: true}");
        Promise<Void> connected = Promise.promise();
        stopping.opened = connected.future();
        stopping.start().line.stop(true);
        connected.complete();

        assertThat(stopping.run(5000).controller("gas1").flags() & 0x0C).isEqualTo(CLOSED);
    }

    @ParameterizedTest
    @CsvSource({"true, true, 8", "true, false, 0", "false, true, 0"})
    void onShutdownItIsAppliedOnlyIfAskedForAndNeverOnAReload(boolean asked, boolean shutdown, int gate) {
        VirtualLine stopping = VirtualLine.ofControllers(
                        1, "failsafe: {after: 1h, set: {gate: closed}, on_shutdown: " + asked + "}")
                .start();
        stopping.line.stop(shutdown);

        assertThat(stopping.run(5000).controller("gas1").flags() & 0x0C).isEqualTo(gate);
    }
}
