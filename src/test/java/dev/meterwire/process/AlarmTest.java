package dev.meterwire.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.event.AlarmRemoved;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Command;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.yaml.ConfigException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AlarmTest {
    private static final String LINES = """
            lines:
              - {id: a, port: A, devices: {id: Gas, model: rrg12, address: 1, poll: 200ms, writable: [gate, setpoint, ramp], full_scale: 500 sccm}}
              - {id: b, port: B, devices: {id: tank, model: rrg12, address: 1, poll: 100ms, writable: true, full_scale: 5 sccm, report: {deadband: {setpoint: 200}}}}
            """;
    private static final String HIGH = "point: setpoint, above: 50";
    private static final String CLOSE = ", set: {Gas: {gate: closed}}";

    private VirtualPlant plant;

    private static String site(String alarm) {
        return LINES + "alarms: {id: high, device: tank, " + alarm + "}";
    }

    private void start(String alarm) {
        plant = new VirtualPlant(site(alarm)).start();
    }

    /** The tank's reading changes by itself, so that no read-back is published for it. */
    private void level(int percent, long millis) {
        plant.controller("tank")
                .answer(ModbusUnit.rtu(1).writeRegister(4, percent * 100).frame());
        plant.run(millis);
    }

    private List<String> states() {
        return plant.all(AlarmStatus.class).stream()
                .map(status -> status.state().keyword())
                .toList();
    }

    private String state() {
        return plant.shows("alarms", "high");
    }

    @Test
    void itWaitsOutItsDelayAndClearsPastItsHysteresisOnPollsThatAreNeverPublished() {
        plant = new VirtualPlant(site(HIGH + ", for: 1s, hysteresis: 5")
                .replace("setpoint: 200", "setpoint: 200, setpoint_rate: 9, flow: 200, flow_rate: 9"));
        level(1, 0);
        plant.start();
        level(60, 800);
        level(50, 300);
        assertThat(state()).isEqualTo("clear");
        level(60, 1200);
        level(46, 5000);
        assertThat(state()).isEqualTo("active");
        level(45, 200);

        assertThat(states()).containsExactly("unknown", "clear", "active", "clear");
        assertThat(plant.all(Reading.class))
                .filteredOn(reading -> reading.device().equals("tank"))
                .hasSize(1);
        assertThat(plant.all(AlarmStatus.class).get(2).cause()).isEqualTo("setpoint is 60");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "point: setpoint, below: 5, above: 95",
                "point: input, equals: Analog",
                "point: setpoint, equals: '0 %'"
            })
    void otherConditions(String condition) {
        start(condition);
        level(10, 200);

        assertThat(states()).containsExactly("unknown", "active", "clear");
    }

    @Test
    void anOfflineDeviceMakesAnAlarmUnknownAndRaisesOneThatWatchesForIt() {
        plant = new VirtualPlant(LINES + "alarms: [{id: high, device: tank, " + HIGH
                        + "}, {id: lost, device: tank, offline: true}]")
                .start();
        plant.unpowered.add(plant.controller("tank"));

        assertThat(plant.run(3000).view("alarms").reading().values())
                .isEqualTo(Map.of("high", Value.of("unknown"), "lost", Value.of("active")));
    }

    @Test
    void anInterlockEndsARampHoldsThroughAPowerCutAndReopensNothing() {
        start(HIGH + CLOSE);
        Command ramp = plant.send("Gas", "{'action':'ramp','args':{'to':90,'rate':1}}");
        plant.run(2000);
        level(60, 400);

        assertThat(plant.isClosed("Gas")).isTrue();
        assertThat(plant.await(ramp).verdict()).isEqualTo("superseded");
        assertThat(plant.ask("Gas", "{'set':{'gate':'open'}}").message()).contains("alarm high");
        plant.controller("Gas").powerCycle();
        assertThat(plant.run(500).isClosed("Gas")).isTrue();
        level(0, 60_000);
        assertThat(plant.isClosed("Gas")).isTrue();
        assertThat(plant.ask("Gas", "{'set':{'gate':'open'}}").verdict()).isEqualTo("applied");
    }

    @Test
    void aHeldSetpointEndsARampToo() {
        start(HIGH + ", set: {Gas: {setpoint_rate: 10}}");
        Command ramp = plant.send("Gas", "{'action':'ramp','args':{'to':90,'rate':5}}");
        plant.run(2000);
        level(60, 10_000);

        assertThat(plant.await(ramp).verdict()).isEqualTo("superseded");
        assertThat(plant.controller("Gas").setpoint()).isEqualTo(2);
        assertThat(plant.ask("Gas", "{'set':{'setpoint':9}}").verdict()).isEqualTo("rejected/precondition");
        assertThat(plant.ask("Gas", "{'set':{'gate':'Open'}}").verdict()).isEqualTo("rejected/precondition");
        assertThat(plant.ask("Gas", "{'set':{'gate':'regulate'}}").verdict()).isEqualTo("applied");
    }

    @Test
    void noHoldUndoesACloseEvenAcrossARestart() {
        start(HIGH + ", set: {Gas: {gate: regulate, setpoint: 30}}");
        level(60, 1000);

        assertThat(plant.ask("Gas", "{'set':{'gate':'closed'}}").verdict()).isEqualTo("applied");
        assertThat(plant.run(60_000).isClosed("Gas")).isTrue();
        assertThat(plant.kill().start().run(60_000).isClosed("Gas")).isTrue();
        plant.controller("Gas").powerCycle();
        assertThat(plant.run(60_000).controller("Gas").setpoint())
                .as("nor through a gate that was forgotten")
                .isZero();
    }

    @ParameterizedTest
    @CsvSource({"'', true", "', on_fault: ignore', false"})
    void anInterlockTripsWithoutItsPointUnlessToldNotTo(String option, boolean trips) {
        start("point: flow_rate, above: 4" + CLOSE + option);
        plant.ask("tank", "{'set':{'controls':'pressure'}}");
        assertThat(plant.run(300).isClosed("Gas")).isEqualTo(trips);

        start(HIGH + CLOSE + option);
        plant.unpowered.add(plant.controller("tank"));
        assertThat(plant.run(3000).isClosed("Gas")).isEqualTo(trips);
    }

    @Test
    void theFirstReadingIsGivenTimeAndRestartsTripNothing() {
        plant = new VirtualPlant(site(HIGH + CLOSE));
        plant.unpowered.add(plant.controller("tank"));
        plant.start().run(3000).unpowered.clear();
        plant.run(30_000)
                .reload(site(HIGH + CLOSE).replace("100ms", "101ms"))
                .run(30_000)
                .stop();
        assertThat(plant.writes).isZero();

        plant.unpowered.add(plant.controller("tank"));
        assertThat(plant.start().run(10_000).isClosed("Gas")).isTrue();
    }

    @Test
    void aLatchedAlarmHoldsAcrossRestartsUntilItIsAcknowledgedAndOver() {
        start(HIGH + CLOSE + ", latch: true");
        level(60, 300);
        level(0, 300);
        plant.kill().start();
        assertThat(state()).isEqualTo("active");
        assertThat(plant.ask("Gas", "{'set':{'gate':'open'}}").verdict()).isEqualTo("rejected/precondition");
        assertThat(plant.ask("alarms", "{'action':'acknowledge','args':{'alarm':'high'}}")
                        .values())
                .containsEntry("high", Value.of("clear"));

        level(60, 300);
        assertThat(plant.ask("alarms", "{'action':'acknowledge'}").values()).containsEntry("high", Value.of("active"));
        level(0, 300);
        assertThat(state()).isEqualTo("clear");
        assertThat(plant.ask("alarms", "{'action':'acknowledge','args':{'alarm':'low'}}")
                        .verdict())
                .isEqualTo("rejected/out_of_range");
    }

    @Test
    void aReloadThatRemovesItLetsGo() {
        start(HIGH + CLOSE);
        level(60, 300);
        plant.reload(site(HIGH + CLOSE + ", message: Too high")).run(100);
        assertThat(plant.ask("Gas", "{'set':{'gate':'open'}}").message()).contains("Too high");

        plant.reload(LINES).run(100);

        assertThat(plant.all(AlarmRemoved.class)).containsExactly(new AlarmRemoved("high"));
        assertThat(plant.ask("Gas", "{'set':{'gate':'open'}}").verdict()).isEqualTo("applied");
    }

    @Test
    void aMixerWithNoFlowHasNoShareToTripOn() {
        plant = new VirtualPlant(
                        MixerTest.SITE
                                + "alarms: {id: high, device: mix, point: measured_share_oxygen, above: 15, set: {mix: {gate: closed}}}")
                .start();

        assertThat(plant.run(20_000).ask("mix", MixerTest.mixture(250, 10)).verdict())
                .isEqualTo("applied");
        assertThat(plant.run(20_000).shows("mix", "gate")).isEqualTo("regulate");
        plant.ask("mix", MixerTest.START);
        assertThat(plant.run(20_000).shows("mix", "stop_reason")).contains("alarm high");
        assertThat(state()).isEqualTo("clear");
    }

    @Test
    void aReloadDuringAWriteTripsNothing() {
        for (int millis = 0; millis < 120; millis += 10) {
            start(HIGH + CLOSE);
            plant.send("tank", "{'set':{'setpoint':5}}");

            assertThat(plant.run(millis)
                            .reload(site(HIGH + CLOSE).replace("100ms", "101ms"))
                            .run(12_000)
                            .isClosed("Gas"))
                    .isFalse();
        }
    }

    @Test
    void anInterlockCanWatchAndCloseAMixer() {
        plant = new VirtualPlant(
                        MixerTest.SITE
                                + "alarms: {id: high, device: mix, point: measured_total_rate, above: 240, latch: true, set: {mix: {gate: closed}}}")
                .start();
        plant.ask("mix", MixerTest.START);

        assertThat(plant.run(5000).shows("mix", "stop_reason")).contains("alarm high");
        assertThat(List.of("argon", "oxygen")).allMatch(plant::isClosed);
        assertThat(plant.ask("mix", MixerTest.START).message()).contains("alarm high");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{id: a, device: tang, offline: true} | did you mean 'tank'",
                "{id: a, device: tank, point: flov, above: 1} | did you mean 'flow'",
                "{id: a, device: tank, point: gate, above: 1} | not a number",
                "{id: a, device: tank, point: gate, equals: ajar} | one of open, closed, regulate",
                "{id: a, device: tank, point: flow, equals: true} | must be a number",
                "{id: a, device: tank, point: flow} | give one condition",
                "{id: a, device: tank, point: flow, above: 1, equals: 2} | give one condition",
                "{id: a, device: tank, point: flow, above: 1, below: 2} | no value would clear",
                "{id: a, device: tank, point: dose_state, equals: failed} | no point 'dose_state'",
                "{id: command, device: tank, offline: true} | another meaning",
                "{id: a, device: tank, offline: true, set: {Gas: {flow: 0}}} | cannot be written",
                "{id: a, device: tank, offline: true, set: {Gas: {gate: open}}}, {id: b, device: tank, offline: true, set: {Gas: {gate: closed}}} | by the alarm a",
                "{id: a, device: tank, offline: true, set: {Gas: {setpoint: 5}}}, {id: b, device: tank, offline: true, set: {Gas: {setpoint_rate: 5}}} | by the alarm a",
                "{id: a, device: tank, offline: true, set: {Gas: {setpoint: 5}}}, {id: b, device: tank, offline: true, set: {Gas: {input: analog}}} | by the alarm a"
            })
    void aMistakeIsNamed(String alarms, String message) {
        assertThatThrownBy(() -> VirtualPlant.parse(LINES + "alarms: [" + alarms + "]"))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining(message);
    }

    @Test
    void anInterlockMayNotContradictAFailsafe() {
        String site = site(HIGH + ", set: {Gas: {gate: open}}")
                .replace("poll: 200ms", "failsafe: {after: 1s, set: {gate: closed}}");

        assertThatThrownBy(() -> VirtualPlant.parse(site)).hasMessageContaining("by its failsafe");
    }
}
