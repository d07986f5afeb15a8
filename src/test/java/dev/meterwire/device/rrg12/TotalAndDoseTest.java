package dev.meterwire.device.rrg12;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.meterwire.event.Command;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.process.VirtualPlant;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusFrame;
import dev.meterwire.runtime.WallClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TotalAndDoseTest {
    private static final String SITE =
            "lines: {id: a, port: A, devices: {id: gas, model: rrg12, address: 1, writable: true, %s}}";
    private static final String OPTIONS = "full_scale: 600 sccm, totalize: true, poll: 200ms";
    /** Ten seconds at 5 cm³ a second. */
    private static final String DOSE = "{'action':'dose','args':{'volume':50,'setpoint':50}}";

    private VirtualPlant plant = plant(OPTIONS);

    private static VirtualPlant plant(String options) {
        VirtualPlant plant = new VirtualPlant(SITE.formatted(options)).start();
        plant.ask("gas", "{'set':{'gate':'closed'}}");
        return plant;
    }

    private double passed() {
        return plant.controller("gas").passed() * 10;
    }

    /** Makes the controller show this flow, in hundredths of a per cent, whatever it is set to. */
    private void showFlow(int hundredths) {
        Rrg12Simulator controller = plant.controller("gas");
        plant.cables.put(
                "A",
                List.of(request -> controller.answer(request).map(reply -> {
                    byte[] registers =
                            Bytes.words(controller.flags(), 0, Registers.hundredths(controller.setpoint()), hundredths);
                    return reply.length == 13
                            ? Framing.RTU.encode(new ModbusFrame(1, 3, Bytes.counted(registers)))
                            : reply;
                })));
    }

    private void flow(double percent) {
        plant.ask("gas", "{'set':{'gate':'regulate','setpoint':" + percent + "}}");
    }

    @ParameterizedTest
    @CsvSource({"600 sccm, 1, cm³, 300", "0.6 slm, 1.45, l, 0.435", "'36 л/ч', 1, l, 0.3", "36 g/h, 2, g, 0.6"})
    void theTotalIsInTheUnitsVolumeAndScaledByTheGasFactor(String scale, double factor, String unit, double inAMinute) {
        plant = plant("full_scale: %s, gas_factor: %s, totalize: true".formatted(scale, factor));
        flow(50);
        double before = plant.run(10_000).number("gas", "total");
        plant.time.stepWallClock(Duration.ofHours(5));

        assertThat(plant.run(60_000).number("gas", "total") - before)
                .isCloseTo(inAMinute, Percentage.withPercentage(0.1));
        assertThat(plant.view("gas")
                        .meta()
                        .description()
                        .point("total")
                        .orElseThrow()
                        .unit())
                .isEqualTo(unit);
        assertThat(plant.view("gas").meta().description().identity()).containsEntry("gas_factor", Value.of(factor));
    }

    @Test
    void theGasFactorScalesRatesBothWaysAndTheirLimits() {
        plant = plant("full_scale: 500 sccm, gas_factor: 1.4, limits: {setpoint_rate: {max: 350}}");

        assertThat(plant.ask("gas", "{'set':{'setpoint_rate':350}}").values())
                .containsEntry("setpoint", Value.of(50))
                .containsEntry("setpoint_rate", Value.of(350));
        assertThat(plant.ask("gas", "{'action':'dose','args':{'volume':5,'setpoint':51}}")
                        .verdict())
                .isEqualTo("rejected/out_of_range");
    }

    @Test
    void pollsThatReportHoldsBackAreAddedUpToo() {
        plant = plant(OPTIONS + ", report: {deadband: {flow: 200, flow_rate: 999, total: 9999}}");
        flow(50);
        plant.run(30_000).ask("gas", "{'set':{'gate':'closed'}}");
        plant.run(10_000).ask("gas", "{'set':{'gate':'closed'}}");

        assertThat(plant.number("gas", "total")).isCloseTo(passed(), Percentage.withPercentage(0.3));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1s", "10s", "60s"})
    void aPulseBetweenSlowPollsIsCountedWhole(String poll) {
        plant = plant(OPTIONS.replace("200ms", poll));
        flow(100);
        plant.run(5000).ask("gas", "{'set':{'gate':'closed'}}");

        assertThat(plant.run(130_000).number("gas", "total")).isCloseTo(passed(), Percentage.withPercentage(1.5));
    }

    @Test
    void timeWithoutReadingsAddsNothingAndIsCounted() {
        plant.time.stepWallClock(Duration.between(plant.time.instant(), WallClock.BUILD_DATE));
        flow(50);
        double before = plant.run(10_000).number("gas", "total");
        double gap = plant.number("gas", "total_gap");
        plant.onRequest = frame -> false;
        plant.run(60_000).onRequest = frame -> true;
        plant.run(20_000).kill().run(100_000).start();

        double measured = (plant.number("gas", "total") - before) / 5;
        assertThat(measured).isBetween(10.0, 21.0);
        assertThat(measured + plant.number("gas", "total_gap") - gap).isCloseTo(181, within(0.5));
    }

    @Test
    void aKillLosesNoMoreOfItThanOfTheReadings() {
        flow(50);
        plant.run(10_000);
        double published = plant.number("gas", "total");
        plant.run(50).kill().events.clear();

        assertThat(plant.start()
                        .all(Reading.class)
                        .get(0)
                        .values()
                        .get("total")
                        .number()
                        .orElseThrow())
                .isBetween(published, published + 1.1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"'gate':'closed'", "'gate':'regulate','setpoint':0", "'gate':'regulate','input':'analog'"})
    void anIdleControllersDriftDoesNotAddUp(String state) {
        plant.ask("gas", "{'set':{" + state + "}}");
        showFlow(40);

        assertThat(plant.run(600_000).number("gas", "flow")).isEqualTo(0.4);
        assertThat(plant.number("gas", "total")).isZero();
    }

    @Test
    void resettingNeedsPermissionAndOutlivesAKill() {
        flow(50);
        plant.run(10_000).ask("gas", "{'set':{'gate':'closed'}}");

        assertThat(plant.run(10_000).ask("gas", "{'action':'reset_total'}").verdict())
                .isEqualTo("applied");
        assertThat(plant.kill().start().number("gas", "total")).isZero();
        plant.reload(SITE.formatted(OPTIONS).replace("true, full", "[gate], full"))
                .run(1000);
        assertThat(plant.ask("gas", "{'action':'reset_total'}").verdict()).isEqualTo("rejected/not_writable");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0ms", "200ms", "30s"})
    void aDoseOfTenSecondsIsWithinOnePerCentWhateverThePoll(String poll) {
        plant = plant("full_scale: 600 sccm, poll: " + poll);
        assertThat(plant.view("gas").reading().values()).doesNotContainKey("dose_state");

        for (int dose = 1; dose <= 3; dose++) {
            double before = passed();
            Outcome outcome = plant.ask("gas", DOSE);
            plant.run(5000);

            assertThat(outcome.verdict()).isEqualTo("applied");
            assertThat(passed() - before).isCloseTo(50, Percentage.withPercentage(1));
            assertThat(outcome.values().get("volume").number().orElseThrow())
                    .isCloseTo(passed() - before, Percentage.withPercentage(0.5));
            assertThat(plant.isClosed("gas")).isTrue();
            assertThat(plant.shows("gas", "dose_state")).isEqualTo("done");
        }
        int writes = plant.writes;
        assertThat(plant.kill().start().writes).as("nothing is left to recover").isEqualTo(writes);
    }

    @Test
    void itsProgressShowsAndOnlyACloseEndsIt() {
        Command dose = plant.send("gas", DOSE);

        assertThat(plant.run(5000).number("gas", "dose_delivered")).isBetween(18.0, 25.0);
        assertThat(plant.ask("gas", "{'set':{'setpoint':90}}").verdict()).isEqualTo("rejected/precondition");
        assertThat(plant.ask("gas", DOSE).verdict()).isEqualTo("rejected/precondition");
        assertThat(plant.ask("gas", "{'set':{'gate':'closed'}}").verdict()).isEqualTo("applied");
        Outcome outcome = plant.await(dose);
        assertThat(outcome.verdict()).isEqualTo("superseded");
        plant.run(20_000);
        assertThat(outcome.values().get("volume").number().orElseThrow())
                .isCloseTo(passed(), Percentage.withPercentage(3));
        assertThat(plant.shows("gas", "dose_state")).isEqualTo("failed");
    }

    @Test
    void itIsRefusedFromAnOpenGateAndUnlessItHasBeenStored() {
        plant.storeWorks = false;
        int writes = plant.writes;
        assertThat(plant.ask("gas", DOSE).message()).contains("stored", "read-only");
        assertThat(plant.writes).isEqualTo(writes);

        plant.storeWorks = true;
        flow(10);
        assertThat(plant.ask("gas", DOSE).verdict()).isEqualTo("rejected/precondition");
        assertThat(plant.run(50).kill().start().isClosed("gas")).isFalse();
    }

    @Test
    void withoutFlowItClosesAndFails() {
        plant.controller("gas").supplyGas(false);

        assertThat(plant.ask("gas", DOSE).message()).contains("no gas flows", "the gate is closed");
        assertThat(plant.isClosed("gas")).isTrue();
    }

    @Test
    void aTrickleTakesFarTooLong() {
        showFlow(1000);

        assertThat(plant.ask("gas", DOSE).message()).contains("far too long");
        assertThat(plant.isClosed("gas")).isTrue();
    }

    @Test
    void aCleanStopClosesAndFails() {
        Command dose = plant.send("gas", DOSE);
        plant.run(3000).stop();

        assertThat(plant.await(dose).verdict()).isEqualTo("failed/interrupted");
        assertThat(plant.isClosed("gas")).isTrue();
    }

    @Test
    void afterAKillTheNextStartClosesFirst() {
        plant.send("gas", DOSE);
        List<Integer> functions = new ArrayList<>();
        plant.run(3000).kill().onRequest = frame -> functions.add((int) frame[1]);

        assertThat(plant.start().isClosed("gas")).isTrue();
        assertThat(functions).startsWith(0x0F);
        assertThat(plant.ask("gas", DOSE).verdict()).isEqualTo("applied");
    }
}
