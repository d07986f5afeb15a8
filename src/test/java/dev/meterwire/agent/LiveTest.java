package dev.meterwire.agent;

import static dev.meterwire.testing.Plant.ROOT;
import static dev.meterwire.testing.Plant.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.device.Models;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The whole agent, from pseudo-terminals through jSerialComm and the store to a real broker, and back. */
class LiveTest {
    private static final String ARGON = """
            lines:
              - id: gas
                port: ${DIR}/gas
                devices:
                  - {id: argon, model: rrg12, address: 1, poll: %s, timeout: 1s, full_scale: 500 sccm, writable: [setpoint, gate]}
            """;

    @RegisterExtension
    final Plant plant = new Plant();

    private final Rrg12Simulator controller = new Rrg12Simulator(1, InstantSource.system());

    @Test
    void fiveInstrumentsOnOneLineReachTheBrokerAndAreNotChanged() throws IOException {
        List<String> models = List.of("rrg12", "vsn2", "azhk3122", "vse", "vkg2");
        Cable cable = plant.cable(
                "mixed",
                models.stream()
                        .map(id -> Models.find(id)
                                .orElseThrow()
                                .simulator(models.indexOf(id) + 1, InstantSource.system())
                                .orElseThrow())
                        .toArray(Simulator[]::new));
        plant.start("""
                lines:
                  - id: mixed
                    port: ${DIR}/mixed
                    devices:
                      - {id: argon, model: rrg12, address: 1, timeout: 1s}
                      - {id: oil, model: vsn2, address: 2, timeout: 1s}
                      - {id: boiler, model: azhk3122, address: 3, timeout: 1s}
                      - {id: water, model: vse, address: 4, timeout: 1s}
                      - {id: inlet, model: vkg2, address: 5, archives: []}
                """);

        Map.of(
                        "argon",
                        "flow",
                        "oil",
                        "water_cut",
                        "boiler",
                        "ch1_conductivity",
                        "water",
                        "volume",
                        "inlet",
                        "pipe1_volume_standard_total")
                .forEach((device, point) -> {
                    JsonNode reading = plant.peer().awaitLast(ROOT + device + "/telemetry", any -> true);
                    JsonNode meta = plant.peer().awaitLast(ROOT + device + "/meta", any -> true);
                    assertThat(reading.path("values").path(point).isNumber())
                            .as(point)
                            .isTrue();
                    assertThat(reading.path("values").fieldNames()).toIterable().allMatch(meta.path("points")::has);
                    plant.awaitState(device + "/status", "online");
                });
        assertThat(plant.peer()
                        .last(ROOT + "water/meta")
                        .at("/identity/diameter")
                        .asInt())
                .isEqualTo(50);
        assertThat(cable.baud()).isEqualTo(9600);
        assertThat(cable.writes()).isEmpty();
    }

    @Test
    void aPublishedNumberSetsTheFlowAndTheStateShowsItBeforeTheNextPoll() throws IOException {
        plant.cable("gas", controller);
        plant.start(ARGON.formatted("1h"));
        plant.awaitState("argon/status", "online");

        JsonNode result = plant.ask("argon", "set/setpoint", " 42,5\r\n");

        assertThat(verdict(result)).isEqualTo("applied");
        assertThat(result.path("values").toString())
                .isEqualTo("{\"setpoint\":42.5,\"input\":\"digital\",\"setpoint_rate\":212.5}");
        assertThat(controller.setpoint()).isEqualTo(42.5);
        plant.awaitValue("argon", "setpoint", "42.5");
    }

    @Test
    void aBadCommandGetsItsReasonAndWritesNothing() throws IOException {
        Cable cable = plant.cable("gas", controller);
        plant.start(ARGON.formatted("200ms"));
        plant.awaitState("argon/status", "online");

        assertThat(verdict(plant.ask("argon", "set/setpoint", "101"))).isEqualTo("rejected/out_of_range");
        assertThat(verdict(plant.ask("argon", "set/mode", "measure"))).isEqualTo("rejected/not_writable");
        assertThat(verdict(plant.ask("argon", "set/colour", "red"))).isEqualTo("rejected/unknown_point");
        assertThat(verdict(plant.ask("neon", "set/setpoint", "1"))).isEqualTo("rejected/unknown_device");
        assertThat(verdict(plant.ask("argon", "command", "{\"set\":"))).isEqualTo("rejected/malformed");
        assertThat(verdict(plant.ask("argon", "command", "{\"set\":{\"setpoint\":1},\"expires\":1}")))
                .isEqualTo("rejected/expired");
        assertThat(verdict(plant.ask("argon", "set/setpoint", " ".repeat(20_000) + "1")))
                .isEqualTo("rejected/too_large");
        assertThat(cable.writes()).isEmpty();
    }

    @Test
    void anAdapterMayBeAbsentAtStartAndComeAndGo() throws IOException {
        Cable cable = plant.cable("gas", controller);
        cable.unplug();
        plant.start(ARGON.formatted("200ms"));

        for (int round = 0; round < 2; round++) {
            plant.peer()
                    .awaitLast(
                            ROOT + "argon/status",
                            status -> status.path("reason").asText().contains("is absent"));
            cable.plug();
            plant.awaitState("argon/status", "online");
            cable.unplug();
        }
        assertThat(plant.logs().lines())
                .filteredOn(line -> line.contains("line gas") && line.contains("is absent"))
                .hasSize(1);
    }

    @Test
    void aBusyPortSaysSo() throws IOException {
        Cable cable = plant.cable("gas", controller);
        Program holder = plant.own(Program.meterwire(
                plant.folder(), "simulate", "--port", cable.port().toString()));
        holder.awaitErr("simulating");
        plant.start(ARGON.formatted("200ms"));

        plant.logs().awaitLine("is busy: another program has it open");
        assertThat(holder.stop()).isZero();
        plant.awaitState("argon/status", "online");
    }

    @Test
    void sigtermStopsItCleanlyAndAKillLeavesTheWill() throws IOException {
        plant.cable("gas", controller);
        String site = ARGON.formatted("200ms, failsafe: {after: 1h, set: {gate: closed}, on_shutdown: true}");
        Program agent = plant.launch(site);
        plant.awaitState("argon/status", "online");

        assertThat(agent.stop()).isZero();

        plant.awaitState("status", "offline");
        plant.awaitState("argon/status", "offline");
        assertThat(controller.flags() & 0x0C).as("the failsafe closed the gate").isEqualTo(0x08);
        assertThat(plant.peer().last(ROOT + "argon/result").path("id").asText()).isEqualTo("failsafe");
        assertThat(agent.err()).doesNotContain("Exception");

        Program again = plant.launch(site);
        plant.awaitState("status", "online");
        again.kill();
        plant.awaitState("status", "offline");
    }
}
