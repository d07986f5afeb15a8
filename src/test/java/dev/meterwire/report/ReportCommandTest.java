package dev.meterwire.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.vkg2.Vkg2Simulator;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.time.InstantSource;
import java.time.LocalDate;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The command as a person runs it, against a VKG-2 on a pseudo-terminal. */
class ReportCommandTest {
    private static final String SITE = """
            lines:
              - id: main
                port: ${DIR}/port
                baud: 19200
                devices: [{id: inlet, model: vkg2, address: 2, archives: [], poll: 1m, timeout: 5s}]
            """;

    @RegisterExtension
    final Plant plant = new Plant();

    @Test
    void aDayIsTheSameFromTheInstrumentAndThenFromTheStore() throws IOException {
        ZoneId zone = ZoneId.systemDefault();
        String day = LocalDate.now(zone).minusDays(3).toString();
        Cable cable = plant.cable("port", new Vkg2Simulator(2, InstantSource.system(), zone));
        plant.launch(SITE).awaitErr("inlet: online");

        String read = report(day);
        cable.unplug();

        assertThat(read)
                .contains("Report hour,10:00", day + " 10:00,", ",agrees")
                .doesNotContain("missing", "discrepancy");
        assertThat(report(day)).isEqualTo(read);
    }

    private String report(String day) throws IOException {
        Program report = plant.own(Program.meterwire(
                plant.folder(), "report", "-c", "site.yaml", "inlet", "--day", day, "--lang", "en", "--csv", "comma"));
        assertThat(report.exitStatus()).as(report.err()).isZero();
        return report.out().replaceFirst("Made,.*", "");
    }
}
