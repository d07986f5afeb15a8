package dev.meterwire.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import dev.meterwire.agent.Agent;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.device.vkg2.Vkg2Simulator;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Chromium;
import dev.meterwire.testing.Plant;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the tests of the console share: a real browser, and a whole agent with a controller and a gas computer. */
@Tag("interop")
abstract class ConsoleBrowser {
    private static Chromium chromium;

    @RegisterExtension
    final Plant plant = new Plant();

    final Rrg12Simulator controller = Sites.controller();
    final Vkg2Simulator computer = Sites.computer();
    private final List<String> errors = new ArrayList<>();
    final Browser.NewContextOptions browser = new Browser.NewContextOptions().setLocale("en-GB");
    Cable gas;
    Agent agent;
    Page page;

    @BeforeAll
    static void launch() {
        chromium = Chromium.launch();
    }

    @AfterAll
    static void quit() {
        chromium.close();
    }

    @BeforeEach
    void plugIn() throws IOException {
        gas = plant.cable("gas", controller);
        plant.cable("meter", computer);
    }

    @AfterEach
    void noScriptFailed() {
        assertThat(errors).isEmpty();
    }

    void open(String http, String address) throws IOException {
        openSite(http + Sites.ARGON + Sites.INLET, address);
    }

    void openSite(String yaml, String address) throws IOException {
        agent = Sites.start(plant, yaml);
        page = plant.own(chromium.browser().newContext(browser)).newPage();
        page.onPageError(errors::add);
        page.onConsoleMessage(message -> {
            // The browser also logs each refused request, which some tests cause.
            if (message.type().equals("error") && !message.text().startsWith("Failed to load resource")) {
                errors.add(message.text());
            }
        });
        page.navigate(agent.console().orElseThrow() + "/#/" + address);
    }

    Locator control(String name) {
        return page.getByRole(
                AriaRole.GROUP, new Page.GetByRoleOptions().setName(name).setExact(true));
    }

    Locator button(String name) {
        return page.getByRole(
                AriaRole.BUTTON, new Page.GetByRoleOptions().setName(name).setExact(true));
    }

    static void enter(Locator form, String text) {
        form.locator("input").fill(text);
        form.locator("input").press("Enter");
    }

    static LocatorAssertions expect(Locator locator) {
        return PlaywrightAssertions.assertThat(locator);
    }
}
