package dev.meterwire.agent;

import static dev.meterwire.testing.Eventually.eventually;
import static dev.meterwire.testing.Plant.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Ports;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against Modbus programs that we did not write: mbpoll reads our simulators, and our drivers read pymodbus. */
@Tag("interop")
class ForeignModbusTest {
    @RegisterExtension
    final Plant plant = new Plant();

    private Path near;
    private Path far;

    @BeforeEach
    void aNullModemCable() throws IOException {
        near = plant.folder().resolve("near");
        far = plant.folder().resolve("far");
        plant.own(Program.start(plant.folder(), "socat", "pty,raw,echo=0,link=" + near, "pty,raw,echo=0,link=" + far));
        eventually().until(() -> Files.exists(near) && Files.exists(far));
    }

    private String mbpoll(String arguments, String values) throws IOException {
        Program mbpoll = Program.start(
                plant.folder(),
                ("mbpoll -m rtu -b 9600 -P none -s 2 -0 -1 -o 5 -B " + arguments + " " + near + values).split(" ", -1));
        mbpoll.exitStatus();
        return (mbpoll.out() + mbpoll.err()).replaceAll("\\s+", " ");
    }

    private void pymodbus(String framing) throws IOException {
        String script = Path.of("src/test/resources/interop/modbus_server.py")
                .toAbsolutePath()
                .toString();
        plant.own(Program.start(plant.folder(), "/usr/bin/python3", script, far.toString(), framing))
                .awaitOut("serving");
    }

    @Test
    void mbpollReadsAndWritesOurSimulators() throws IOException {
        plant.own(Program.meterwire(plant.folder(), "simulate", "--port", far.toString()))
                .awaitErr("simulating");

        assertThat(mbpoll("-a 1 -r 4", " 4250")).contains("Written 1 references");
        assertThat(mbpoll("-a 1 -r 0 -c 5", "")).contains("[0]: 1 [1]: 4701 [2]: 3 [3]: 0 [4]: 4250");
        assertThat(mbpoll("-a 2 -r 2 -c 4 -t 4:float", "")).containsPattern("\\[2]: [56]\\d.*\\[8]: 3[678]");
        assertThat(mbpoll("-a 2 -r 0", "")).contains("Illegal data address");
        assertThat(mbpoll("-a 3 -r 36 -t 4:float", " 12.5")).contains("Written 1 references");
        assertThat(mbpoll("-a 3 -r 36 -t 3:float", "")).contains("[36]: 12.5");
        assertThat(mbpoll("-a 3 -u", "")).contains("AGK-3122PI");
    }

    @Test
    void ourDriversReadPymodbusThroughSer2net() throws IOException {
        pymodbus("rtu");
        int port = Ports.free();
        String server =
                "connection: &line#  accepter: tcp,127.0.0.1,%d#  connector: serialdev,%s,9600n82,local#  options:#    chardelay: false"
                        .formatted(port, near);
        plant.own(Program.start(plant.folder(), "/usr/sbin/ser2net", "-n", "-u", "-Y", server));
        plant.start("""
                lines:
                  - id: mixed
                    port: tcp://127.0.0.1:%d
                    devices:
                      - {id: argon, model: rrg12, address: 1, writable: true, timeout: 2s}
                      - {id: oil, model: vsn2, address: 2, timeout: 2s}
                      - {id: boiler, model: azhk3122, address: 3, variant: panel, writable: true, timeout: 2s}
                """.formatted(port));

        assertThat(plant.awaitValue("argon", "flow", "-0.37").at("/values/gate").asText())
                .isEqualTo("closed");
        assertThat(plant.awaitValue("oil", "water_cut", "61.3")
                        .at("/quality/temperature")
                        .asText())
                .isEqualTo("sensor_fault");
        plant.awaitValue("boiler", "ch1_temperature", "7.63");
        assertThat(verdict(plant.ask("argon", "set/setpoint", "42,5"))).isEqualTo("applied");
        assertThat(verdict(plant.ask("boiler", "set/relay1_threshold", "12.3"))).isEqualTo("applied");
    }

    @ParameterizedTest
    @ValueSource(strings = {"rtu", "ascii"})
    void theExampleProfileReadsAndWritesPymodbus(String framing) throws IOException {
        pymodbus(framing);
        plant.start(
                "lines: [{id: a, port: '%s', devices: [{id: oven, model: modbus, address: 7, framing: %s, timeout: 2s, writable: true, profile: '%s'}]}]"
                        .formatted(
                                near,
                                framing,
                                Path.of("conf/profiles/temperature-controller.yaml")
                                        .toAbsolutePath()));

        assertThat(plant.awaitValue("oven", "temperature", "-12.5")
                        .path("values")
                        .toString()
                        .replace('"', '\''))
                .isEqualTo(
                        "{'fan':false,'door_open':true,'temperature':-12.5,'output':45.5,'energy':1234.56,'overheated':true,'phase':'holding',"
                                + "'setpoint':180.5,'mode':'automatic','keys_locked':false}");
        assertThat(verdict(plant.ask(
                        "oven",
                        "command",
                        "{\"set\":{\"setpoint\":200.1,\"mode\":\"manual\",\"keys_locked\":true,\"fan\":true}}")))
                .isEqualTo("applied");
        assertThat(plant.awaitValue("oven", "fan", "true")
                        .at("/values/setpoint")
                        .asText())
                .isEqualTo("200.1");
    }
}
