package dev.meterwire.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import java.io.IOException;
import java.time.InstantSource;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Mixers and alarms in a real browser. */
class ConsoleProcessTest extends ConsoleBrowser {
    private static final String SITE = Sites.LOOPBACK + """
            lines:
              - {id: gas, port: "${DIR}/gas", devices: [{id: argon, model: rrg12, address: 1, poll: 100ms, timeout: 1s, full_scale: 500 sccm, writable: true}]}
              - {id: other, port: "${DIR}/other", devices: [{id: oxygen, model: rrg12, address: 2, poll: 100ms, timeout: 1s, full_scale: 100 sccm, writable: true}]}
            mixers:
              - {id: mix, components: [argon, oxygen], writable: true}
            alarms:
              - {id: rich, device: oxygen, point: flow, above: 20, latch: true, severity: critical, message: Too much oxygen}
            """;

    @Test
    void aMixtureIsSetInOneCommandAndTheAlarmThatItRaisesIsAcknowledged() throws IOException {
        plant.cable("other", new Rrg12Simulator(2, InstantSource.system()));
        openSite(SITE, "");
        expect(page.locator(".figure").first()).containsText("3 of 3");
        expect(page.locator(".pair tbody").first().locator("tr")).hasCount(2);
        page.locator(".card", new Page.LocatorOptions().setHasText("Mixer")).click();

        page.getByLabel("argon, %").fill("80");
        page.getByLabel("oxygen, %").fill("20,0");
        page.getByLabel("Total flow, sccm").fill("200");
        button("Set the mixture").click();
        expect(page.locator(".mixer .result")).containsText("Applied");
        button("Regulate").click();
        button("Confirm").click();
        expect(page.locator(".mixer tbody tr").first()).containsText(Pattern.compile("argon%80(79|80)"));
        assertThat(controller.setpoint()).isEqualTo(32);

        expect(page.locator(".alarm-banner")).hasText("Alarm rich: Too much oxygen");
        assertThat(Client.of(agent).get("/metrics").body())
                .contains("meterwire_alarm_active{alarm=\"rich\",device=\"oxygen\",severity=\"critical\"} 1.0");
        button("Closed").click();
        page.locator(".alarm-banner").click();
        button("Acknowledge").click();
        expect(page.locator(".alarm-banner")).isHidden();
        expect(page.locator("tbody .pill")).containsText(new String[] {"Clear", "Active"});
        page.locator(".bar").getByText("Audit").click();
        expect(page.locator("tbody tr").first()).containsText("Acknowledge");
    }
}
