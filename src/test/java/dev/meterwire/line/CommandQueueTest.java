package dev.meterwire.line;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.Simulator;
import dev.meterwire.event.Command;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.line.VirtualLine.Burst;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusFrame;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandQueueTest {
    private static final String CLOSE = "0F 00 02 00 02 01 02";
    private static final String OPEN = "0F 00 02 00 02 01 01";
    private static final Origin BROKER = Origin.of(Origin.Kind.BROKER, "main");

    private static VirtualLine busy(int controllers) {
        return VirtualLine.ofControllers(controllers, "poll: 0ms, writable: true")
                .start()
                .run(1000)
                .clear();
    }

    private static String setpoint(double percent) {
        return "{'set':{'setpoint':" + percent + "}}";
    }

    @Test
    void aCommandGoesAheadOfEveryWaitingPollWheneverItComes() {
        VirtualLine line = busy(8);
        for (int offset = 0; offset < 61; offset++) {
            line.run(500 + offset).clear();
            Command command = line.send("gas3", setpoint(offset));
            line.run(300);

            assertThat(line.verdict(command)).isEqualTo("applied");
            assertThat(line.heard.stream().takeWhile(request -> !request.isWrite()))
                    .as("only one that had its turn already")
                    .hasSizeLessThan(2);
        }
    }

    @Test
    void theNewestValueOfASliderWinsAndPollsStillGetTheirTurn() {
        VirtualLine line = busy(4);
        List<Command> commands = new ArrayList<>();
        for (int step = 1; step <= 1000; step++) {
            commands.add(line.run(10).send("gas1", setpoint(step / 10.0)));
        }
        assertThat(line.readings("gas4").size()).isGreaterThan(6);
        line.run(1000);

        assertThat(commands.stream().map(line::verdict))
                .containsOnly("applied", "superseded")
                .endsWith("applied");
        assertThat(line.controller("gas1").setpoint()).isEqualTo(100);
        assertThat(line.writes()).isSorted().hasSizeBetween(50, 90);
    }

    @Test
    void aLongCommandLetsTheNeighboursBePolled() {
        VirtualLine line = new VirtualLine(
                        "id: water, model: azhk3122, address: 1, poll: 0ms, writable: true",
                        "id: oil, model: vsn2, address: 2, poll: 0ms")
                .start()
                .run(10_000)
                .clear();
        String settings = Stream.of("relay1", "relay2", "relay3", "relay4")
                .map("'%1$s_on_delay':1,'%1$s_off_delay':1,'%1$s_threshold':1,'%1$s_hysteresis':1"::formatted)
                .collect(Collectors.joining(","));

        assertThat(line.ask("water", "{'set':{" + settings + "}}")).isEqualTo("applied");
        assertThat(line.events.stream().takeWhile(event -> !(event instanceof Result)))
                .filteredOn(event ->
                        event instanceof Reading reading && reading.device().equals("oil"))
                .hasSizeGreaterThan(4);
    }

    @Test
    void aFastSliderIsNotStarvedBySlowerOnes() {
        VirtualLine line = busy(4);
        for (int step = 0; step < 1000; step++) {
            line.run(10).send("gas1", setpoint(step / 10.0));
            line.send("gas" + (2 + step % 3), setpoint(step / 10.0));
        }

        assertThat(line.heard.stream()
                        .filter(request -> request.isWrite() && request.address() == 1)
                        .count())
                .isGreaterThan(10);
    }

    @Test
    void aCloseOvertakesOtherCommandsAndNoEarlierOpenUndoesIt() {
        VirtualLine line = busy(3);
        Command other = line.send("gas2", setpoint(5));
        Command open = line.send("gas1", "{'set':{'setpoint':50,'gate':'open'}}");
        Command close = line.send("gas1", "{'set':{'gate':' Closed '}}");
        line.run(2000);

        assertThat(Stream.of(other, open, close).map(line::verdict))
                .containsExactly("applied", "superseded", "applied");
        assertThat(line.writes()).contains(CLOSE).doesNotContain(OPEN);
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 60, 100, 110})
    void aCommandUnderWayDoesNotOpenTheGateAfterACloseHasCome(int millis) {
        VirtualLine line =
                VirtualLine.ofControllers(1, "poll: 1h, writable: true").start();
        Command open = line.send("gas1", "{'set':{'setpoint':50,'gate':'open'}}");
        while (line.writes().isEmpty()) {
            line.run(1);
        }
        Command close = line.run(millis).send("gas1", "{'set':{'gate':'closed'}}");
        line.run(2000);

        assertThat(line.writes()).endsWith(CLOSE).doesNotContain(OPEN);
        assertThat(Stream.of(open, close).map(line::verdict)).containsExactly("failed/not_applied", "applied");
        assertThat(line.all(Result.class).get(0).outcome().values()).containsEntry("setpoint", Value.of(50));
    }

    @Test
    void aCloseIsNeverSupersededByALaterOpen() {
        VirtualLine line = busy(1);
        Command close = line.send("gas1", "{'set':{'gate':'closed'}}");
        Command open = line.send("gas1", "{'set':{'gate':'open'}}");
        line.run(2000);

        assertThat(Stream.of(close, open).map(line::verdict)).containsOnly("applied");
        assertThat(line.writes()).containsExactly(CLOSE, OPEN);
    }

    @Test
    void aFloodOfClosesDelaysNoOtherCloseAndStarvesNeitherPollsNorCommands() {
        VirtualLine line = busy(3);
        List<Command> sent = new ArrayList<>();
        for (int step = 0; step < 1000; step++) {
            sent.add(line.run(20).send("gas1", "{'set':{'gate':'closed'}}"));
            if (step == 300) {
                sent.add(line.send("gas2", setpoint(5)));
            }
        }
        assertThat(line.readings("gas3")).isNotEmpty();
        sent.add(line.send("gas2", "{'set':{'gate':'closed'}}"));
        line.run(1000);

        assertThat(sent.stream().map(line::verdict)).containsOnly("applied");
    }

    @Test
    void aCommandThatIsOnlyPartlyOutdatedStillRunsFirst() {
        VirtualLine line = busy(2);
        line.send("gas2", setpoint(1));
        Command both = line.send("gas1", "{'set':{'setpoint':10,'power_up':'restore'}}");
        Command newer = line.send("gas1", setpoint(20));
        line.run(2000);

        assertThat(Stream.of(both, newer).map(line::verdict)).containsOnly("applied");
        assertThat(line.controller("gas1").setpoint()).isEqualTo(20);
    }

    @Test
    void aCommandForAnOfflineDeviceNeverReachesTheWireButACloseIsTried() {
        VirtualLine line = busy(1);
        line.dead.add("gas1");
        line.run(60_000);

        assertThat(line.ask("gas1", setpoint(5))).isEqualTo("rejected/offline");
        assertThat(line.ask("gas1", "{'set':{'gate':'closed'}}")).isEqualTo("unknown/timeout");
        line.dead.clear();
        assertThat(line.run(60_000).writes()).containsExactly(CLOSE);
    }

    @Test
    void aCloseIsTriedEvenIfTheReadThatTheRestNeedsGoesUnanswered() {
        VirtualLine line = VirtualLine.ofControllers(1, "poll: 1h, writable: true, full_scale: 500 sccm")
                .start();
        line.wire = (request, reply) -> List.of();

        assertThat(line.ask("gas1", "{'set':{'gate':'closed','setpoint_rate':0}}"))
                .isEqualTo("unknown/timeout");
        assertThat(line.writes()).containsExactly(CLOSE);
    }

    @Test
    void onlyTheCloseOfAnExpiredOrRepeatedCommandIsWritten() {
        VirtualLine line = busy(1);
        Command expired = line.send("gas1", "{'set':{'gate':'closed','setpoint':7}}", BROKER, 0, false);
        Command repeated = line.run(1000).send("gas1", "{'set':{'gate':'closed','setpoint':7}}", BROKER, 5000, true);
        line.run(1000);

        assertThat(Stream.of(expired, repeated).map(line::verdict)).containsExactly("failed/not_applied", "applied");
        assertThat(line.writes()).containsExactly(CLOSE, CLOSE);
    }

    @Test
    void aCommandThatCannotReachTheWireInTimeExpires() {
        VirtualLine line = VirtualLine.ofControllers(2, "poll: 2s, timeout: 10s, writable: true")
                .start();
        line.dead.add("gas1");
        Command command = line.run(1100).send("gas2", setpoint(5));

        assertThat(line.run(5001).verdict(command)).isEqualTo("rejected/expired");
        assertThat(line.run(60_000).writes()).isEmpty();
    }

    @Test
    void aFullQueueRefusesActionsButNeitherACloseNorANewestValue() {
        VirtualLine line = busy(2);
        List<Command> zeroes = Stream.generate(() -> line.send("gas1", "{'action':'zero'}"))
                .limit(CommandQueue.CAPACITY + 1)
                .toList();
        Command value = line.send("gas2", setpoint(5), BROKER, 60_000, false);
        Command close = line.send("gas2", "{'set':{'gate':'closed'}}");
        line.run(20_000);

        assertThat(line.verdict(zeroes.get(CommandQueue.CAPACITY))).isEqualTo("rejected/busy");
        assertThat(Stream.of(value, close).map(line::verdict)).containsOnly("applied");
    }

    @Test
    void theReadBackDecidesAndNoWriteIsRepeated() {
        VirtualLine line = busy(1);
        line.wire = (request, reply) -> request.isWrite() ? List.of() : List.of(new Burst(0, reply));
        assertThat(line.ask("gas1", setpoint(30))).isEqualTo("applied");

        Simulator controller = line.instruments.get("gas1");
        line.instruments.put("gas1", request -> request[1] == 6 ? Optional.of(request) : controller.answer(request));
        assertThat(line.ask("gas1", setpoint(60))).isEqualTo("failed/not_applied");

        line.wire = (request, reply) -> List.of(new Burst(
                0, request.isWrite() ? Framing.RTU.encode(new ModbusFrame(1, 0x86, new byte[] {3})) : reply));
        assertThat(line.ask("gas1", setpoint(70))).isEqualTo("failed/refused");
        assertThat(line.writes()).hasSize(3);
    }

    @Test
    void aRefusedReadBackIsNotARefusedWrite() {
        VirtualLine line = new VirtualLine(
                "id: inlet, model: vkg2, address: 1, archives: [], writable: true, password: 000000000000");
        byte[] refusal = Framing.RTU.encode(new ModbusFrame(1, 0x83, new byte[] {3}));
        line.start().run(5000).clear();
        line.wire = (request, reply) ->
                List.of(new Burst(0, request.isWrite() || line.writes().isEmpty() ? reply : refusal));

        assertThat(line.ask("inlet", "{'set':{'gas_density':0.7}}")).isEqualTo("unknown/timeout");
    }

    @Test
    void aResultKnowsTheValueBefore() {
        VirtualLine line = busy(1);
        line.ask("gas1", setpoint(30));
        line.clear().ask("gas1", setpoint(40));

        assertThat(line.all(Result.class).get(0).before()).isEqualTo(Map.of("setpoint", Value.of(30)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "{'set':{'setpoint':80.01}}                 | rejected/out_of_range",
                "{'set':{'setpoint_rate':401}}              | rejected/out_of_range",
                "{'action':'ramp','args':{'to':81,'rate':1}}| rejected/out_of_range",
                "{'set':{'setpoint':5,'gate':'open'}}       | rejected/out_of_range",
                "{'set':{'setpoint':5,'mode':'measure'}}    | rejected/not_writable",
                "{'set':{'flow':5}}                         | rejected/not_writable",
                "{'action':'zero'}                          | rejected/not_writable",
                "{'action':'set_address','args':{'address':9}} | rejected/not_writable",
                "{'action':'dance'}                         | rejected/unknown_point",
                "{'action':'ramp','args':{'to':5}}          | rejected/malformed",
                "{'set':{'setpoint':5,'setpoint_rate':5}}   | rejected/malformed",
                "{'set':{}}                                 | rejected/malformed",
            })
    void aCommandIsCheckedWholeAgainstPermissionsAndLimits(String json, String verdict) {
        VirtualLine line = VirtualLine.ofControllers(
                1,
                "full_scale: 500 sccm, writable: [setpoint, setpoint_rate, gate, ramp], limits: {setpoint: {max: 80}, gate: [closed, regulate]}");

        assertThat(line.start().ask("gas1", json)).isEqualTo(verdict);
        assertThat(line.writes()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'set':{'setpoint':70}}",
                "{'set':{'gate':'closed'}}",
                "{'action':'ramp','args':{'to':0,'rate':50}}"
            })
    void aRampIsEndedByANewerSetpointRampOrClose(String json) {
        VirtualLine line = busy(2);
        Command ramp = line.send("gas1", "{'action':'ramp','args':{'to':100,'rate':1}}");
        line.run(10_000);
        assertThat(line.controller("gas1").setpoint()).isBetween(9.0, 10.0);

        assertThat(line.ask("gas1", json)).isEqualTo("applied");
        assertThat(line.verdict(ramp)).isEqualTo("superseded");
        assertThat(line.clear().run(10_000).writes()).isEmpty();
    }

    @Test
    void aRampThatStartsBeyondTheLimitWritesNothingBeyondIt() {
        VirtualLine line = VirtualLine.ofControllers(1, "writable: true, limits: {setpoint: {max: 80}}")
                .start();
        line.ask("gas1", "{'set':{'gate':'open'}}");
        line.send("gas1", "{'action':'ramp','args':{'to':10,'rate':1}}");

        assertThat(line.run(1000).controller("gas1").setpoint()).isBetween(78.0, 80.0);
    }

    @Test
    void stoppingGivesEveryCommandItsResult() {
        VirtualLine line = busy(3);
        Command ramp = line.send("gas1", "{'action':'ramp','args':{'to':100,'rate':1}}");
        Command close = line.run(2000).send("gas2", "{'set':{'gate':'closed'}}");
        Command waiting = line.send("gas3", setpoint(5));
        Future<Void> stopped = line.line.stop(true);
        Command late = line.send("gas3", setpoint(6));
        line.run(1000);

        assertThat(stopped.succeeded()).isTrue();
        assertThat(Stream.of(ramp, close, waiting, late).map(line::verdict))
                .containsExactly("unknown/interrupted", "applied", "rejected/offline", "rejected/offline");
        assertThat(line.clear().run(10_000).heard).isEmpty();
    }

    @Property(seed = "5", tries = 60)
    void underAnyMixOfCommandsAndLostRepliesEachGetsOneResultAndTheLastCloseHolds(@ForAll long seed) {
        Random random = new Random(seed);
        List<String> orders = List.of(
                setpoint(10),
                "{'set':{'gate':'open'}}",
                "{'set':{'gate':'closed'}}",
                "{'set':{'gate':'regulate','setpoint':3}}",
                "{'action':'ramp','args':{'to':20,'rate':20}}",
                "{'action':'zero'}",
                "{'set':{'mode':'measure'}}");
        VirtualLine line = busy(3);
        line.wire = (request, reply) ->
                random.nextInt(8) == 0 ? List.of() : List.of(new Burst(random.nextInt(12) == 0 ? 200 : 0, reply));
        List<Command> sent = new ArrayList<>();
        for (int count = 0; count < 150; count++) {
            sent.add(line.run(random.nextInt(60))
                    .send("gas" + (1 + random.nextInt(3)), orders.get(random.nextInt(orders.size()))));
        }
        sent.add(line.send("gas1", "{'set':{'gate':'closed'}}"));
        line.run(120_000);

        assertThat(sent.stream().map(line::verdict)).hasSize(151);
        assertThat(line.controller("gas1").flags() & 0x0C).isEqualTo(0x08);
    }
}
