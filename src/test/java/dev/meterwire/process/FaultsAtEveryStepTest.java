package dev.meterwire.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.event.Command;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whatever happens at whichever request of a dose or a mixer's change, no gas is left flowing with nobody watching. */
class FaultsAtEveryStepTest {
    private static final List<String> CONTROLLERS = List.of("argon", "oxygen");
    private static final String SITE = MixerTest.SITE
            + "alarms: {id: leak, device: co2, point: external_gate, equals: open, on_fault: ignore, set: {argon: {gate: closed}}}";

    enum Fault {
        LOST_REPLY,
        CABLE_OUT,
        BRIEFLY_DEAF,
        POWER_CUT,
        NO_GAS,
        CLOSE,
        INTERLOCK,
        KILL,
        STOP,
        RELOAD,
        DISK_THEN_KILL
    }

    @ParameterizedTest
    @EnumSource(Fault.class)
    void aDoseAlwaysEndsClosed(Fault fault) {
        for (int request = 0; request < 60; request++) {
            VirtualPlant plant = new VirtualPlant(SITE).start();
            plant.ask("argon", "{'set':{'gate':'closed'}}");
            Command dose = plant.send("argon", "{'action':'dose','args':{'volume':8,'setpoint':50}}");

            strike(plant, fault, request, "argon");

            // A cut after the dose has ended forgets the gate, but leaves no setpoint.
            assertThat(flows(plant, "argon"))
                    .as("%s at request %d", fault, request)
                    .isFalse();
            assertThat(plant.results(dose)).hasSizeBetween(fault.name().endsWith("KILL") ? 0 : 1, 1);
        }
    }

    @Property(tries = 400, seed = "15")
    void aMixerEndsRunningAsAskedOrAllClosed(
            @ForAll Fault fault,
            @ForAll @IntRange(max = 24) int request,
            @ForAll boolean changing,
            @ForAll boolean argon) {
        VirtualPlant plant = new VirtualPlant(SITE).start();
        if (changing) {
            plant.ask("mix", MixerTest.mixture(400, 21));
        }
        Command command = plant.send("mix", MixerTest.START);

        strike(plant, fault, request, argon ? "argon" : "oxygen");

        if (plant.shows("mix", "gate").equals("regulate")) {
            // These do no harm where they are brief, or come before the mixer has written to that controller.
            assertThat(fault).isIn(Fault.LOST_REPLY, Fault.BRIEFLY_DEAF, Fault.POWER_CUT, Fault.CLOSE);
            assertThat(plant.number("mix", "measured_share_oxygen"))
                    .isCloseTo(plant.number("mix", "share_oxygen"), within(0.1));
            plant.controller("argon").supplyGas(false);
            plant.run(7000);
        }
        assertThat(CONTROLLERS).noneMatch(id -> flows(plant, id));
        assertThat(plant.results(command)).hasSizeBetween(fault.name().endsWith("KILL") ? 0 : 1, 1);
    }

    private static boolean flows(VirtualPlant plant, String id) {
        return !plant.isClosed(id) && plant.controller(id).setpoint() > 0;
    }

    /** Lets that many requests pass, causes the fault, mends what a person would mend, and lets things settle. */
    private static void strike(VirtualPlant plant, Fault fault, int request, String device) {
        int[] seen = {0};
        plant.onRequest = frame -> seen[0]++ != request || fault != Fault.LOST_REPLY;
        do {
            plant.run(1);
        } while (seen[0] <= request);
        Rrg12Simulator controller = plant.controller(device);
        switch (fault) {
            case LOST_REPLY -> {}
            case CABLE_OUT, BRIEFLY_DEAF -> {
                plant.unpowered.add(controller);
                plant.run(fault == Fault.CABLE_OUT ? 8000 : 200).unpowered.clear();
            }
            case POWER_CUT -> controller.powerCycle();
            case NO_GAS -> controller.supplyGas(false);
            case CLOSE -> plant.send(device, "{'set':{'gate':'closed'}}");
            case INTERLOCK -> {
                plant.controller("co2").override("open");
                plant.run(30_000);
            }
            case KILL -> plant.kill().run(500).start();
            case DISK_THEN_KILL -> {
                plant.storeWorks = false;
                plant.run(300).kill().start();
            }
            case STOP -> {
                plant.stop();
                assertThat(CONTROLLERS).as("stopped at request %d", request).noneMatch(id -> flows(plant, id));
                plant.start();
            }
            case RELOAD -> plant.reload(SITE.replace("200ms", "201ms"));
        }
        plant.run(12_000);
    }
}
