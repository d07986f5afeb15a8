package dev.meterwire.device.rrg12;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.Model;
import dev.meterwire.event.Outcome;
import dev.meterwire.process.VirtualPlant;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.testing.VirtualTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NoUnaskedGasTest {
    private static final String SITE =
            "lines: {id: a, port: A, baud: %d, devices: {id: gas, model: rrg12, address: 1, poll: 1h, writable: true}}";

    private static final Model MODEL = new Rrg12();

    private final VirtualPlant plant = new VirtualPlant(SITE.formatted(19_200)).start();

    private String set(String values) {
        return plant.ask("gas", "{'set':{" + values + "}}").verdict();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'set':{'setpoint':50}}",
                "{'set':{'mode':'measure'}}",
                "{'action':'ramp','args':{'to':50,'rate':50}}"
            })
    void aGateThatAPowerCutForgotRefusesUntilItIsSetAgain(String command) {
        set("'setpoint':10,'gate':'closed'");
        plant.controller("gas").powerCycle();
        int writes = plant.writes;

        assertThat(plant.ask("gas", command).verdict()).isEqualTo("rejected/precondition");
        assertThat(plant.shows("gas", "power_reset")).isEqualTo("true");
        assertThat(plant.ask("gas", command).verdict()).isEqualTo("rejected/precondition");
        assertThat(plant.writes).isEqualTo(writes);
        assertThat(set("'setpoint':0")).isEqualTo("applied");
        assertThat(set("'setpoint':1")).isEqualTo("rejected/precondition");
        assertThat(set("'setpoint':5,'gate':'regulate'")).isEqualTo("applied");
        assertThat(plant.ask("gas", command).verdict()).isEqualTo("applied");
    }

    @Test
    void thatHoldsWhenTheGatewayLostPowerToo() {
        set("'gate':'closed'");
        plant.run(100).kill().controller("gas").powerCycle();

        assertThat(plant.start().shows("gas", "power_reset")).isEqualTo("true");
        assertThat(set("'setpoint':50")).isEqualTo("rejected/precondition");
    }

    @Test
    void aCutBetweenTheLookAndTheWriteIsUndoneAtOnce() {
        set("'gate':'closed'");
        plant.onRequest = look -> {
            plant.controller("gas").powerCycle();
            plant.onRequest = later -> true;
            return true;
        };

        assertThat(set("'setpoint':50")).isEqualTo("failed/not_applied");
        assertThat(plant.isClosed("gas")).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"'gate':'regulate'", "'gate':'closed','power_up':'restore'"})
    void whereNothingCanBeForgottenASetpointIsTheFirstRequest(String state) {
        set(state);
        List<Integer> functions = new ArrayList<>();
        plant.onRequest = frame -> functions.add((int) frame[1]);

        set("'setpoint':50");

        assertThat(functions).containsExactly(6, 3);
    }

    @Test
    void powerUpDefaultNeedsALineAtTheSpeedThatACutReturnsTo() {
        VirtualPlant slow = new VirtualPlant(SITE.formatted(9600)).start();

        assertThat(slow.ask("gas", "{'set':{'power_up':'default','setpoint':5}}")
                        .verdict())
                .isEqualTo("rejected/precondition");
        assertThat(slow.writes).isZero();
        assertThat(set("'power_up':'default'")).isEqualTo("applied");
    }

    /** Each of the 72 starting states against each of the 431 commands, on 48 plants that differ in what is not known. */
    @Test
    void noStepOfAnyCommandLetsMoreGasThroughThanTheFirstStateOrTheLast() {
        VirtualTime time = new VirtualTime();
        int applied = 0;
        for (int flags = 0; flags < 0x40; flags++) {
            for (int setpoint :
                    (flags & 0x0C) == 0x0C || (flags & 0x10) != 0 ? new int[0] : new int[] {0, 3000, 7000}) {
                for (List<String> command : commands()) {
                    applied += isApplied(time, flags, setpoint, command) ? 1 : 0;
                }
            }
        }

        // Of 31,032. The rest cannot be written safely, and was refused.
        assertThat(applied).isEqualTo(30_664);
    }

    private static boolean isApplied(VirtualTime time, int flags, int setpoint, List<String> command) {
        Rrg12Simulator controller = new Rrg12Simulator(1, time);
        ModbusUnit unit = ModbusUnit.rtu(1);
        controller.answer(unit.writeRegister(Registers.SETPOINT, setpoint).frame());
        controller.answer(unit.writeRegister(Registers.FLAGS, flags).frame());
        List<int[]> states = new ArrayList<>();
        states.add(new int[] {flags, setpoint});
        DriverBench bench = new DriverBench(time, MODEL, 1, "", request -> {
            Optional<byte[]> reply = controller.answer(request);
            states.add(new int[] {controller.flags(), (int) (controller.setpoint() * 100)});
            return reply;
        });

        Outcome outcome = bench.set(command.toArray(String[]::new));

        for (int plant = 0; plant < 48; plant++) {
            int most = Math.max(flow(states.get(0), plant), flow(states.get(states.size() - 1), plant));
            for (int[] state : states) {
                if (flow(state, plant) > most) {
                    throw new AssertionError("%s from flags %X and setpoint %d".formatted(command, flags, setpoint));
                }
            }
        }
        if (!outcome.isApplied()) {
            assertThat(outcome.verdict()).isEqualTo("rejected/precondition");
            assertThat(bench.writes()).isEmpty();
            assertThat(flags & 0x0C)
                    .as("a gate that is closed or open makes any order safe")
                    .isZero();
        }
        return outcome.isApplied();
    }

    /** The plant decides the analog input, what flows while it only measures, and what a pressure takes. */
    private static int flow(int[] state, int plant) {
        int flags = state[0];
        int demand = (flags & 2) != 0 ? state[1] : plant % 4 * 3300;
        int regulated = (flags & 0x20) == 0 ? demand : demand * (1 + plant / 16 * 2) / 4;
        return (flags & 8) != 0 ? 0 : (flags & 4) != 0 ? 13_000 : (flags & 1) != 0 ? regulated : plant / 4 % 4 * 4300;
    }

    private static List<List<String>> commands() {
        List<List<String>> commands = new ArrayList<>(List.of(List.of()));
        for (String point : List.of(
                "gate open closed regulate",
                "setpoint 0 10 90",
                "mode measure regulate",
                "input analog digital",
                "controls flow pressure")) {
            List<String> words = List.of(point.split(" "));
            for (List<String> without : List.copyOf(commands)) {
                words.stream()
                        .skip(1)
                        .forEach(value -> commands.add(Stream.concat(without.stream(), Stream.of(words.get(0), value))
                                .toList()));
            }
        }
        return commands.subList(1, commands.size());
    }
}
