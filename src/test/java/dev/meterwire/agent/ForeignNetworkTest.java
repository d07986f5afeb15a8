package dev.meterwire.agent;

import static dev.meterwire.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.Simulator;
import dev.meterwire.device.WordOrder;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.device.vsn2.Vsn2Simulator;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Ports;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Against servers that we did not write: Modbus TCP with pymodbus, and RFC 2217 with ser2net. */
@Tag("interop")
class ForeignNetworkTest {
    @RegisterExtension
    final Plant plant = new Plant();

    private String scan(String port, String... more) throws IOException {
        Program scan = plant.own(Program.meterwire(
                plant.folder(),
                Stream.concat(Stream.of("scan", "--port", port), Stream.of(more))
                        .toArray(String[]::new)));
        assertThat(scan.exitStatus()).as("%s", scan.err()).isZero();
        return scan.out();
    }

    @Test
    void ourDriversAndScanSpeakModbusTcpWithPymodbus() throws IOException {
        int port = Ports.free();
        String script = Path.of("src/test/resources/interop/modbus_server.py")
                .toAbsolutePath()
                .toString();
        plant.own(Program.start(plant.folder(), "/usr/bin/python3", script, String.valueOf(port), "tcp"));
        eventually().until(() -> Ports.isListening(port));

        assertThat(scan("tcp://127.0.0.1:" + port, "--addresses", "1,2,4,7"))
                .contains("address: 1", "address: 2", "address: 7", "framing: tcp")
                .doesNotContain("address: 4");
        plant.start("""
      lines:
        - id: net
          port: tcp://127.0.0.1:%d
          devices:
            - {id: argon, model: rrg12, address: 1, framing: tcp, writable: true, timeout: 2s}
            - {id: oil, model: vsn2, address: 2, framing: tcp, timeout: 2s}
            - {id: boiler, model: azhk3122, address: 3, framing: tcp, variant: panel, writable: true, timeout: 2s}
            - {id: oven, model: modbus, address: 7, framing: tcp, timeout: 2s, writable: true, profile: '%s'}
      """.formatted(
                port, Path.of("conf/profiles/temperature-controller.yaml").toAbsolutePath()));

        plant.awaitValue("argon", "flow", "-0.37");
        plant.awaitValue("oil", "water_cut", "61.3");
        plant.awaitValue("boiler", "ch1_temperature", "7.63");
        plant.awaitValue("oven", "temperature", "-12.5");
        assertThat(Plant.verdict(plant.ask("argon", "set/setpoint", "42,5"))).isEqualTo("applied");
        assertThat(Plant.verdict(plant.ask("boiler", "set/relay1_threshold", "12.3")))
                .isEqualTo("applied");
        assertThat(Plant.verdict(plant.ask("oven", "command", "{\"set\":{\"setpoint\":200.1,\"fan\":true}}")))
                .isEqualTo("applied");
    }

    @Test
    void speedsAreSetAndScannedThroughSer2net() throws IOException {
        AtomicReference<Cable> cable = new AtomicReference<>();
        BiFunction<Integer, Simulator, Simulator> at = (baud, instrument) ->
                request -> cable.get().baud() == baud ? instrument.answer(request) : Optional.empty();
        // Address 255 and a setpoint of 2.55 % put FFh, Telnet's escape, into requests and replies.
        cable.set(plant.cable(
                "wire",
                at.apply(19_200, new Rrg12Simulator(255, InstantSource.system())),
                at.apply(2400, new Vsn2Simulator(2, WordOrder.HIGH_FIRST, InstantSource.system()))));
        int port = Ports.free();
        String server =
                "connection: &line#  accepter: telnet(rfc2217),tcp,127.0.0.1,%d#  connector: serialdev,%s,115200n81,local#  options:#    chardelay: false#    kickolduser: true"
                        .formatted(port, cable.get().port());
        plant.own(Program.start(plant.folder(), "/usr/sbin/ser2net", "-n", "-u", "-Y", server));
        eventually().until(() -> Ports.isListening(port));

        assertThat(scan("rfc2217://127.0.0.1:" + port, "--addresses", "255", "--parity", "none"))
                .contains("baud: 19200", "model: rrg12");
        plant.start("""
      lines:
        - id: shed
          port: rfc2217://127.0.0.1:%d
          devices:
            - {id: argon, model: rrg12, address: 255, writable: true, poll: 100ms, timeout: 2s}
            - {id: oil, model: vsn2, address: 2, baud: 2400, poll: 100ms, timeout: 2s}
      """.formatted(port));

        plant.awaitValue("oil", "emulsion", "oil_in_water");
        plant.awaitState("argon/status", "online");
        assertThat(Plant.verdict(plant.ask("argon", "set/setpoint", "2.55"))).isEqualTo("applied");
        plant.awaitReadings("oil", 5);
    }
}
