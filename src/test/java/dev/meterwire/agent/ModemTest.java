package dev.meterwire.agent;

import static dev.meterwire.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.config.Config;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.testing.Modems;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Ports;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Modems that call the whole agent. */
class ModemTest {
    @RegisterExtension
    final Plant plant = new Plant();

    private int port;
    private Modems modems;

    @BeforeEach
    void pickAPort() throws IOException {
        port = Ports.free();
        modems = plant.own(new Modems(port));
    }

    /** The line's one controller has its name. */
    private String line(String id, String keys) {
        return "  - {id: %s, port: 'listen://127.0.0.1:%d', %s devices: [{id: %1$s, model: rrg12, address: 1, poll: 100ms, timeout: 1s, writable: true}]}\n"
                .formatted(id, port, keys);
    }

    private static Simulator controllerAt(int percent) {
        Rrg12Simulator controller = new Rrg12Simulator(1, InstantSource.system());
        controller.answer(ModbusUnit.rtu(1).writeRegister(4, 100 * percent).frame());
        return controller;
    }

    private void awaitLog(String text) {
        eventually().untilAsserted(() -> assertThat(plant.logs().lines()).anyMatch(line -> line.contains(text)));
    }

    @Test
    void eachCallGoesToTheLineWhoseGreetingItSendsAndAStrangerIsSentNothing() throws IOException {
        plant.start("lines:\n" + line("one", "greeting: site-1,") + line("ten", "greeting: site-10,")
                + line("mac", "greeting: 'D8:B0:4C:00:0A:01',") + line("far", "greeting: far, allow: 10.8.0.0/16,"));
        Modems.Call stranger = modems.call("site-17", controllerAt(17));
        Modems.Call barred = modems.call("far\r\n", controllerAt(18));
        Modems.Call one = modems.call("site-1", controllerAt(1));
        modems.call("site-10\r\n", controllerAt(10));
        modems.call("\u00D8\u00B0L\0\n\1", controllerAt(20));

        plant.awaitValue("one", "setpoint", "1");
        plant.awaitValue("ten", "setpoint", "10");
        plant.awaitValue("mac", "setpoint", "20");
        one.say("ping".getBytes(US_ASCII));
        assertThat(Plant.verdict(plant.ask("one", "set/setpoint", "42"))).isEqualTo("applied");
        awaitLog("a caller from 127.0.0.1 greeted as 'site-17', which is no line's greeting");
        awaitLog("greeted as 'far', but that line's 'allow' does not list its address");
        assertThat(List.of(stranger, barred)).allMatch(call -> call.bytesReceived() == 0);
    }

    @Test
    void aNewCallReplacesAHalfOpenOneAndOutlivesAReloadOfItsLine() throws IOException {
        Agent agent = plant.start("lines:\n" + line("only", ""));
        Modems.Call first = modems.call("", controllerAt(1));
        plant.awaitValue("only", "setpoint", "1");
        first.freeze();

        Modems.Call second = modems.call("", controllerAt(2));
        plant.awaitValue("only", "setpoint", "2");
        eventually().until(first::hasEnded);

        agent.reload(Config.read(plant.write("lines:\n" + line("only", "baud: 9600,"))));
        plant.awaitReadings("only", 5);
        assertThat(second.hasEnded()).isFalse();
    }

    @Test
    void aPortThatIsTakenIsNamedAndTriedAgain() throws IOException {
        try (ServerSocket other = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            plant.start("lines:\n" + line("only", ""));
            assertThat(plant.awaitState("only/status", "offline").path("reason").asText())
                    .startsWith("cannot listen on 127.0.0.1:" + port);
        }
        modems.call("", controllerAt(3));
        plant.awaitValue("only", "setpoint", "3");
    }

    @Test
    void readWaitsForTheCall() throws IOException {
        Path file = plant.write("lines:\n" + line("only", "greeting: 868204005647838,"));
        Program read = plant.own(
                Program.meterwire(plant.folder(), "read", "-c", file.toString(), "only", "setpoint", "--trace"));
        read.awaitErr("waiting for its modem to call");
        modems.call("868204005647838", controllerAt(37));

        assertThat(read.exitStatus()).isZero();
        assertThat(read.out()).contains("37");
        assertThat(read.err()).contains("> 01 03 00 02 00 04");
    }
}
