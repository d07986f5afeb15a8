package dev.meterwire.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.yaml.ConfigException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MixerTest {
    static final String LINES = """
            lines:
              - {id: a, port: A, devices: [{id: argon, model: rrg12, address: 1, poll: 200ms, full_scale: 500 sccm, writable: true},
                                           {id: co2, model: rrg12, address: 2, poll: 30s, full_scale: 500 sccm}]}
              - {id: b, port: B, devices: {id: oxygen, model: rrg12, address: 1, poll: 300ms, full_scale: 6 l/h, gas_factor: 2, writable: true}}
            """;
    static final String SITE = LINES
            + "mixers: {id: mix, components: [argon, oxygen], writable: true, limits: {share_oxygen: {max: 21}}}\n";
    static final String START = mixture(250, 20);

    private VirtualPlant plant = new VirtualPlant(SITE).start();

    static String mixture(double total, double oxygen) {
        return "{'set':{'gate':'regulate','total_rate':%s,'share_argon':%s,'share_oxygen':%s}}"
                .formatted(total, 100 - oxygen, oxygen);
    }

    /** In sccm, as the controller is set. */
    private double flow(String id) {
        return plant.isClosed(id) ? 0 : plant.controller(id).setpoint() * (id.equals("oxygen") ? 2 : 5);
    }

    private void assertStopped(String reason) {
        assertThat(List.of("argon", "oxygen")).allMatch(plant::isClosed);
        assertThat(plant.shows("mix", "gate")).isEqualTo("closed");
        assertThat(plant.shows("mix", "stop_reason")).contains(reason);
        int writes = plant.writes;
        assertThat(plant.run(120_000).writes).as("nothing reopens").isEqualTo(writes);
    }

    @Test
    void itMixesAcrossLinesUnitsAndFactorsAndShowsWhatIsMeasured() {
        assertThat(plant.ask("mix", START).verdict()).isEqualTo("applied");
        plant.run(600_000);

        assertThat(List.of(
                        plant.controller("argon").setpoint(),
                        plant.controller("oxygen").setpoint()))
                .containsExactly(40.0, 25.0);
        assertThat(plant.number("mix", "measured_total_rate")).isCloseTo(250, within(0.5));
        assertThat(plant.number("mix", "measured_share_oxygen")).isCloseTo(20, within(0.05));
        assertThat(plant.ask("mix", "{'set':{'gate':'closed'}}").verdict()).isEqualTo("applied");
        assertStopped("closed by broker main");
        assertThat(plant.shows("mix", "measured_share_oxygen")).isEqualTo("(not_measuring)");
        assertThat(plant.ask("mix", "{'set':{'gate':'regulate'}}").verdict()).isEqualTo("applied");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "'total_rate':2000,'share_argon':80,'share_oxygen':20 | out_of_range | argon would need 1600 sccm, but takes 0 to 500 sccm; with these shares total_rate can be 0 to 625 sccm",
                "'total_rate':100,'share_argon':70,'share_oxygen':20 | out_of_range | add up to 90",
                "'total_rate':100,'share_argon':70,'share_oxygen':30 | out_of_range | share_oxygen must be 0 to 21 %",
                "'share_argon':80,'share_oxygen':20 | precondition | needs total_rate",
                "'measured_total_rate':1 | not_writable | only be read"
            })
    void allIsCheckedBeforeAnythingIsWritten(String values, String reason, String message) {
        Outcome outcome = plant.ask("mix", "{'set':{'gate':'regulate'," + values + "}}");

        assertThat(outcome.verdict()).isEqualTo("rejected/" + reason);
        assertThat(outcome.message()).contains(message);
        assertThat(plant.writes).isZero();
    }

    @Test
    void itDoesNotStartUnlessThatHasBeenStored() {
        plant.storeWorks = false;

        assertThat(plant.ask("mix", START).verdict()).isEqualTo("rejected/precondition");
        assertThat(plant.run(1000).writes).isZero();
        assertThat(plant.ask("argon", "{'set':{'setpoint':5}}").verdict()).isEqualTo("applied");
    }

    @Property(tries = 25, seed = "15")
    void noStepOfAnyChangeExceedsAShare(@ForAll long seed) {
        Random random = new Random(seed);
        plant = new VirtualPlant(
                        LINES
                                + "mixers: {id: mix, components: [co2, argon, oxygen], writable: true, limits: {share_oxygen: {max: 21}, share_co2: {max: 30}}}")
                .start();
        List<Double> excess = new ArrayList<>();
        plant.onRequest = frame -> {
            double total = flow("argon") + flow("oxygen") + flow("co2");
            // A controller's resolution is 0.01 % of its full scale.
            return excess.add(Math.max(flow("oxygen") - 0.21 * total, flow("co2") - 0.3 * total));
        };

        for (int change = 0; change < 6; change++) {
            int oxygen = random.nextBoolean() ? 21 : random.nextInt(22);
            int co2 = random.nextBoolean() ? 30 : random.nextInt(31);
            int total = 50 + random.nextInt(450);
            Outcome outcome = plant.ask(
                    "mix",
                    "{'set':{'gate':'regulate','total_rate':%d,'share_argon':%d,'share_oxygen':%d,'share_co2':%d}}"
                            .formatted(total, 100 - oxygen - co2, oxygen, co2));
            if (outcome.isApplied()) {
                assertThat(flow("oxygen")).isCloseTo(total * oxygen / 100.0, within(0.02));
            } else {
                // With both at their limits, lowering either would take the other's share past its own.
                assertThat(outcome.message()).contains("no order of writes");
                assertThat(List.of(plant.number("mix", "share_oxygen"), plant.number("mix", "share_co2")))
                        .containsExactly(21.0, 30.0);
            }
            plant.run(random.nextInt(8000));
        }

        assertThat(excess).allMatch(sccm -> sccm < 0.06);
        assertThat(plant.run(10_000).shows("mix", "gate")).isEqualTo("regulate");
    }

    @Test
    void itOwnsItsComponentsButACloseOfOneStopsAll() {
        plant.ask("mix", START);

        assertThat(plant.ask("argon", "{'set':{'setpoint':5}}").message()).contains("mixer mix");
        assertThat(plant.ask("argon", "{'action':'zero'}").verdict()).isEqualTo("rejected/precondition");
        assertThat(plant.ask("argon", "{'set':{'gate':'closed'}}").verdict()).isEqualTo("applied");
        plant.run(500);
        assertStopped("argon was closed");
        assertThat(plant.ask("argon", "{'set':{'setpoint':5}}").verdict()).isEqualTo("applied");
    }

    @Test
    void aComponentThatIsLostStopsTheOthersAndIsClosedWhenItIsBack() {
        plant.ask("mix", START);
        plant.unpowered.add(plant.controller("argon"));

        assertThat(plant.run(4000).isClosed("oxygen")).isTrue();
        plant.run(60_000).unpowered.clear();
        plant.run(3000);
        assertStopped("argon is offline");
    }

    @Test
    void aPowerCutStopsIt() {
        plant.ask("mix", START);
        plant.run(1000).controller("argon").powerCycle();
        plant.run(1000);

        assertStopped("argon lost power");
    }

    @Test
    void aGasThatRunsOutStopsItButADipDoesNot() {
        plant.ask("mix", START);
        plant.run(5000).controller("argon").supplyGas(false);
        plant.run(1500).controller("argon").supplyGas(true);
        assertThat(plant.run(20_000).shows("mix", "gate")).isEqualTo("regulate");

        plant.controller("argon").supplyGas(false);
        plant.run(6000);

        assertStopped("argon strayed from its share of 80 %");
    }

    @Test
    void aFailsafeOutranksIt() {
        plant = new VirtualPlant(
                        SITE.replace("gas_factor: 2", "gas_factor: 2, failsafe: {after: 10s, set: {setpoint: 0}}"))
                .start();
        plant.ask("mix", START);
        plant.run(10_000);

        assertStopped("failsafe");
        assertThat(plant.controller("oxygen").setpoint()).isZero();
        assertThat(plant.ask("mix", START).verdict()).isEqualTo("rejected/precondition");
    }

    @Test
    void aReloadStopsItOnlyIfItTouchesIt() {
        plant.ask("mix", START);

        plant.reload(SITE + "alarms: {id: lost, device: co2, offline: true}").run(10_000);
        assertThat(plant.shows("mix", "gate")).isEqualTo("regulate");
        plant.reload(SITE.replace("300ms", "301ms")).run(2000);
        assertStopped("reload");
    }

    @Test
    void itDoesNotStartWhileAReloadReplacesIt() {
        plant.duringReload = () -> assertThat(plant.ask("mix", START).verdict()).isEqualTo("rejected/offline");

        plant.reload(SITE.replace("max: 21", "max: 22"));

        assertThat(plant.writes).isZero();
        assertThat(plant.run(1000).ask("mix", START).verdict()).isEqualTo("applied");
    }

    @Test
    void aStartThatWaitsForTheStoreExpires() {
        plant.commitTime = Duration.ofMinutes(1);

        assertThat(plant.ask("mix", START).verdict()).isEqualTo("rejected/expired");
        assertThat(plant.run(120_000).writes).isZero();
        assertThat(plant.all(Reading.class))
                .filteredOn(reading -> reading.device().equals("mix"))
                .allMatch(reading -> reading.values().get("gate").equals(Value.of("closed")));
    }

    @Test
    void aChangeDoesNotCoverAPowerCutUp() {
        plant = new VirtualPlant(SITE.replace("200ms", "1s")).start();
        plant.ask("mix", START);
        plant.run(5000).onRequest = poll -> {
            plant.onRequest = later -> true;
            plant.controller("argon").powerCycle();
            plant.controller("oxygen").powerCycle();
            plant.send("mix", "{'set':{'total_rate':300}}");
            return true;
        };
        plant.run(3000);

        assertStopped("lost power");
    }

    @Test
    void afterAKillTheNextStartClosesEverything() {
        plant.ask("mix", START);
        plant.kill().start();

        assertStopped("restarted");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "id: argon, components: [argon, oxygen] | a device has the id 'argon'",
                "id: m, components: [argon] | from 2 to 16",
                "id: m, components: [argon, argon] | listed twice",
                "id: m, components: [argon, oxigen] | did you mean 'oxygen'",
                "id: m, components: [argon, oxygen], unit: kPa | a unit of flow",
                "id: m, components: [argon, oxygen], unit: g/h | cannot be turned into g/h",
                "id: m, components: [argon, oxygen], limits: {share_co2: {max: 1}} | cannot be written",
                "id: m, components: [argon, oxygen], limits: {share_argon: {max: 50}, share_oxygen: {max: 21}} | cannot add up"
            })
    void aMistakeIsNamed(String mixer, String message) {
        assertThatThrownBy(() -> VirtualPlant.parse(LINES + "mixers: {" + mixer + "}"))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining(message);
    }
}
