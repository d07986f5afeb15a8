package dev.meterwire.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Download;
import com.microsoft.playwright.Mouse;
import com.microsoft.playwright.options.BoundingBox;
import java.io.IOException;
import java.nio.file.Files;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Charts and reports in a real browser. */
class ConsoleHistoryTest extends ConsoleBrowser {
    @Test
    void chartsOverlayDevicesZoomKeepTheirRangeInTheAddressAndExport() throws IOException {
        open(Sites.LOOPBACK, "charts?series=argon/flow&range=hour");
        Client client = Client.of(agent);
        client.awaitState("inlet", "online");
        client.command("argon", "{\"set\":{\"setpoint\":7}}");
        page.getByLabel("Device").selectOption("inlet");
        page.getByLabel("Add a value").selectOption("pipe1_temperature");
        expect(page.locator(".legend")).containsText(new String[] {"argon · Flow", "inlet · Pipe 1 · Temperature"});
        expect(page.locator(".chart-foot")).containsText(Pattern.compile("for each 5 sec.*marks a command"));

        page.getByLabel("Format").selectOption("csv");
        Download file = page.waitForDownload(() -> button("Export").click());
        assertThat(Files.readString(file.path()))
                .contains("flow", "pipe1_temperature")
                .doesNotContain("setpoint");

        BoundingBox plot = page.locator(".u-over").first().boundingBox();
        page.mouse().move(plot.x + plot.width * 0.5, plot.y + 20);
        page.mouse().down();
        page.mouse().move(plot.x + plot.width * 0.6, plot.y + 20, new Mouse.MoveOptions().setSteps(3));
        page.mouse().up();
        page.waitForURL(Pattern.compile("series=argon/flow,inlet/pipe1_temperature&from=.+&to="));
        page.reload();
        expect(page.locator(".chart-foot")).containsText("Nothing was recorded");
        expect(page.locator(".chip")).hasCount(2);
        page.goBack();
        expect(button("Hour")).hasAttribute("aria-pressed", "true");
    }

    @Test
    void aDaysReportIsReadFromTheInstrumentAndDownloaded() throws IOException {
        LocalDate day = LocalDate.now(ZoneOffset.UTC).minusDays(3);
        open(Sites.LOOPBACK, "devices/inlet/report");
        expect(page.locator(".page-head .pill")).hasText("Online");
        page.getByLabel("Report").selectOption("day");
        page.getByLabel("Date").fill(day.toString());
        page.getByLabel("Format").selectOption("html");

        Download file = page.waitForDownload(() -> button("Make the report").click());

        assertThat(file.suggestedFilename()).isEqualTo("inlet-" + day + ".html");
        expect(page.locator(".report")).containsText(file.suggestedFilename() + " is ready.");
    }
}
