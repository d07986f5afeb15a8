package dev.meterwire.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.azhk3122.Azhk3122Simulator;
import dev.meterwire.device.azhk3122.Variant;
import dev.meterwire.device.vkg2.Vkg2Simulator;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The commands as a person runs them, each in a process of its own. */
class CommissioningTest {
    private static final String PASSWORD = "000000000000";

    @RegisterExtension
    final Plant plant = new Plant();

    private Cable cable;

    @BeforeEach
    void connect() throws IOException {
        InstantSource noon = InstantSource.fixed(Instant.parse("2026-12-21T12:30:00Z"));
        cable = plant.cable(
                "port", new Azhk3122Simulator(1, Variant.PANEL, noon), new Vkg2Simulator(2, noon, ZoneOffset.UTC));
        Files.writeString(plant.folder().resolve("site.yaml"), """
                lines:
                  - id: main
                    port: %s
                    devices:
                      - {id: boiler, model: azhk3122, address: 1, timeout: 1s}
                      - {id: inlet, model: vkg2, address: 2, writable: true, password: "%s"}
                """.formatted(cable.port(), PASSWORD));
    }

    @Test
    void whatAStoppedScanPrintsRunsAndGivesLiveData() throws IOException {
        Program scan = start("scan --port " + cable.port() + " --addresses 1-247");
        scan.awaitErr("found: VKG-2");
        scan.signal("TERM");
        assertThat(scan.exitStatus()).isZero();
        plant.write(scan.out() + "embedded_broker: {listen: '127.0.0.1:0'}\n");

        Program agent = start("run -c site.yaml --trace");
        agent.awaitErr("azhk3122-1: online");
        agent.awaitErr("vkg2-2: online");
        Program read = finish("read -c site.yaml vkg2-2 pipe1_temperature --json", 0);

        assertThat(Peer.JSON
                        .readTree(read.out())
                        .at("/values/pipe1_temperature")
                        .isNumber())
                .isTrue();
        assertThat(agent.err())
                .containsPattern("\\d\\d:\\d\\d:\\d\\d.\\d{3} line1/azhk3122-1 > 01 11 C0 2C  read the identity");
        assertThat(agent.stop()).isZero();
    }

    @Test
    void aTraceMasksThePasswordEvenInAnEcho() throws IOException {
        cable.spoil(Bytes::join);

        Program write = finish("write -c site.yaml inlet gas_density=0,71 --trace", 0);

        assertThat(write.out()).startsWith("applied: gas_density is 0.71");
        assertThat(write.err())
                .contains("** **  send the password")
                .doesNotContain(PASSWORD, Bytes.hex(PASSWORD.getBytes(US_ASCII)));
    }

    @Test
    void anAddressIsChangedOnlyAfterAConfirmation() throws IOException {
        String call = "write -c site.yaml boiler --action set_address address=9";

        assertThat(finish(call, 2).out()).contains("add --yes");
        assertThat(cable.requests()).isEmpty();

        Program confirmed = finish(call + " --yes", 0);
        assertThat(confirmed.err()).contains("can cut the agent off");
        assertThat(confirmed.out()).contains("change the device's configuration to 'address: 9'");
    }

    @Test
    void anArchiveGoesToAFileThatIsNotReplacedUnasked() throws IOException {
        String call =
                "archive -c site.yaml inlet --kind daily --from 18.12.2026 --to 2026-12-19 --csv semicolon -o gas.csv";

        assertThat(finish(call, 0).err()).contains("exported 2 records");
        assertThat(finish(call, 2).err()).contains("gas.csv exists");
        assertThat(Files.readAllLines(plant.folder().resolve("gas.csv")))
                .hasSize(3)
                .last()
                .asString()
                .matches("inlet;daily;2026-12-19 10:00;\\d+,\\d+;.*");
    }

    @Test
    void savedSettingsShowNoDifference() throws IOException {
        finish("settings -c site.yaml inlet --save inlet.yaml", 0);

        assertThat(finish("settings -c site.yaml inlet --diff inlet.yaml", 0).out())
                .startsWith("0 of the file's");
        assertThat(Files.readString(plant.folder().resolve("inlet.yaml")))
                .contains("gas_density")
                .doesNotContain(PASSWORD);
    }

    @Test
    void anAbsentPortIsAFailureWithItsCause() throws IOException {
        cable.unplug();

        assertThat(finish("read -c site.yaml boiler", 1).err()).contains("boiler is offline", "is absent");
    }

    @Test
    void completionAndTheManualKnowEveryCommandAndOption() throws IOException {
        String script = finish("completion", 0).out();
        String manual = Files.readString(Path.of("docs/command-line.md"));

        Main.commandLine().getSubcommands().forEach((name, command) -> {
            assertThat(manual).contains("## " + name + "\n");
            command.getCommandSpec()
                    .options()
                    .forEach(option -> assertThat(List.of(script, manual))
                            .allSatisfy(text -> assertThat(text).contains(option.longestName())));
        });
    }

    private Program start(String call) throws IOException {
        return plant.own(Program.meterwire(plant.folder(), call.split(" ")));
    }

    private Program finish(String call, int status) throws IOException {
        Program program = start(call);
        assertThat(program.exitStatus())
                .as("%s%s", program.out(), program.err())
                .isEqualTo(status);
        assertThat(program.err()).doesNotContain("\tat ");
        return program;
    }
}
