package dev.meterwire.line;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.event.Command;
import dev.meterwire.event.Reading;
import dev.meterwire.process.VirtualPlant;
import dev.meterwire.runtime.Site;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SwappedCablesTest {
    private static String site(String argon, String oxygen) {
        return """
                lines:
                  - {id: a, port: A, devices: {id: argon, model: rrg12, address: 1, poll: 200ms, writable: true, %s}}
                  - {id: b, port: B, devices: {id: oxygen, model: rrg12, address: 1, poll: 200ms, writable: true, %s}}
                """.formatted(argon, oxygen);
    }

    private static VirtualPlant swappedAtAReboot(String yaml) {
        VirtualPlant plant = new VirtualPlant(yaml).start().stop();
        plant.swapCables("A", "B");
        plant.events.clear();
        return plant.start();
    }

    @Test
    void bothAreOfflineWithBothNumbersAndAreWrittenNothing() {
        VirtualPlant plant = swappedAtAReboot(site("", "")).run(5000);

        assertThat(plant.view("argon").status().reason()).contains("101", "102", "oxygen");
        assertThat(plant.ask("argon", "{'set':{'setpoint':90}}").verdict()).isEqualTo("rejected/offline");
        assertThat(plant.writes).isZero();
        assertThat(plant.all(Reading.class)).isEmpty();
    }

    @Test
    void aCloseGoesToWhereItsOwnNumberAnswers() {
        VirtualPlant plant = swappedAtAReboot(site("", ""));

        assertThat(plant.ask("argon", "{'set':{'gate':'closed'}}").verdict()).isEqualTo("applied");
        assertThat(plant.isClosed("argon")).isTrue();
        assertThat(plant.isClosed("oxygen")).isFalse();
        assertThat(plant.all(Reading.class)).isEmpty();
    }

    @Test
    void aCloseIsNotAppliedOnTheStrengthOfAnotherController() {
        VirtualPlant plant = new VirtualPlant(site("", "")).start().stop();
        plant.swapCables("A", "B");
        plant.unpowered.add(plant.controller("argon"));

        assertThat(plant.start().ask("argon", "{'set':{'gate':'closed'}}").verdict())
                .isEqualTo("rejected/offline");
        assertThat(plant.writes).isZero();
    }

    @Test
    void norOnceTheCablesHaveJustBeenPutRight() {
        VirtualPlant plant = swappedAtAReboot(site("", ""));
        plant.swapCables("A", "B");

        assertThat(plant.ask("argon", "{'set':{'gate':'closed'}}").verdict()).isEqualTo("applied");
        assertThat(List.of(plant.isClosed("argon"), plant.isClosed("oxygen"))).containsExactly(true, false);
    }

    @ParameterizedTest
    @CsvSource({"argon, oxygen", "oxygen, argon"})
    void norOnTheStrengthOfAnotherDevicesCloseInTheSamePlace(String first, String second) {
        VirtualPlant plant = swappedAtAReboot(site("", ""));
        plant.unpowered.add(plant.controller("oxygen"));
        Map<String, Command> closes = new HashMap<>();
        plant.run(5000);
        Stream.of(first, second).forEach(device -> closes.put(device, plant.send(device, "{'set':{'gate':'closed'}}")));

        assertThat(plant.await(closes.get("argon")).verdict()).isEqualTo("applied");
        assertThat(plant.await(closes.get("oxygen")).verdict()).isEqualTo("rejected/offline");
    }

    @Test
    void aFailsafeFollowsItsInstrumentWithAllItsValuesAndAgainAfterAPowerCut() {
        VirtualPlant plant = swappedAtAReboot(site("failsafe: {after: 5s, set: {gate: closed, setpoint: 3}}", ""))
                .run(6000);

        assertThat(plant.controller("argon").setpoint()).isEqualTo(3);
        plant.controller("argon").powerCycle();
        assertThat(plant.run(31_000).isClosed("argon")).isTrue();
        assertThat(plant.controller("oxygen").flags()).isEqualTo(1);
    }

    @Test
    void aSwapWhileItRunsIsNoticedAfterASingleMiss() {
        VirtualPlant plant = new VirtualPlant(site("", "")).start();
        plant.onRequest = frame -> false;
        plant.run(250).swapCables("A", "B");
        plant.onRequest = frame -> true;

        assertThat(plant.run(150).ask("argon", "{'set':{'setpoint':90}}").verdict())
                .isEqualTo("rejected/offline");
        assertThat(plant.writes).isZero();
    }

    @Test
    void aSwapWithoutAMissIsNoticedWithinMinutesAndPuttingItRightMendsIt() {
        VirtualPlant plant = new VirtualPlant(site("", "")).start();
        plant.swapCables("A", "B");
        assertThat(plant.run(301_000).view("argon").online()).isFalse();

        plant.swapCables("A", "B");

        assertThat(plant.run(2000).ask("argon", "{'set':{'gate':'closed'}}").verdict())
                .isEqualTo("applied");
        assertThat(plant.view("argon").online()).isTrue();
        assertThat(plant.isClosed("oxygen")).isFalse();
    }

    @Test
    void pinningAcceptsADeliberateSwapForGood() {
        VirtualPlant plant = swappedAtAReboot(site("", ""));

        plant.reload(site("serial_number: 102", "serial_number: 0101"))
                .run(1000)
                .reload(site("", ""))
                .run(1000);

        assertThat(plant.ask("argon", "{'set':{'setpoint':9}}").verdict()).isEqualTo("applied");
        assertThat(plant.view("oxygen").online()).isTrue();
    }

    @Test
    void aNewNumberIsAReplacementUnlessTheOldOneIsPinned() {
        VirtualPlant plant =
                new VirtualPlant(site("", "serial_number: 102")).start().stop();
        plant.cables.put("A", List.of(new Rrg12Simulator(1, 7, plant.time)));
        plant.cables.put("B", List.of(new Rrg12Simulator(1, 8, plant.time)));

        assertThat(plant.start().view("argon").online()).isTrue();
        assertThat(plant.view("oxygen").status().reason()).contains("8 answers", "102");
    }

    @Test
    void equalNumbersAtFirstSightStopNothing() {
        VirtualPlant plant = new VirtualPlant(site("", ""));
        plant.cables.put("B", List.of(new Rrg12Simulator(1, 101, plant.time)));

        plant.start().stop().start();

        assertThat(List.of(plant.view("argon"), plant.view("oxygen"))).allMatch(Site.DeviceView::online);
    }
}
