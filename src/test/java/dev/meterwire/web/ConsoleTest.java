package dev.meterwire.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Download;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Route;
import com.microsoft.playwright.options.ColorScheme;
import dev.meterwire.event.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The console in a real browser, against the whole agent. */
class ConsoleTest extends ConsoleBrowser {
    private static final int NO_THERMOMETER = 10;

    @Test
    void aFlowIsSetByKeyboardAndItsResultAndAuditRecordAreShown() throws IOException {
        open(Sites.LOOPBACK, "");
        page.locator(".card", new Page.LocatorOptions().setHasText("argon")).press("Enter");
        Locator setpoint = control("Setpoint");

        enter(setpoint, "500");
        expect(setpoint).containsText("setpoint must be 0 to 100 %, not 500");
        enter(setpoint, "42,5");

        expect(setpoint.locator(".result")).containsText(Pattern.compile("Applied.*Setpoint: 42.5"));
        expect(setpoint.locator("input")).isFocused();
        assertThat(controller.setpoint()).isEqualTo(42.5);
        expect(page.locator(".plot canvas")).isVisible();
        expect(control("Mode")).hasCount(0);
        page.locator(".tabs").getByText("Audit").click();
        expect(page.locator("tbody tr")).containsText(new String[] {"Setpoint: 42,5", "Out of range"});
    }

    @Test
    void openingAndZeroingAskFirstAndClosingNeverDoes() throws IOException {
        open(Sites.LOOPBACK, "devices/argon");
        expect(page.locator(".page-head .pill")).hasText("Online");

        button("Open").press("Enter");
        expect(page.locator("dialog")).containsText("Gate: Open");
        page.keyboard().press("Enter");
        page.locator("summary").getByText("Zero").click();
        button("Run").click();
        button("Cancel").click();
        expect(page.locator("dialog")).hasCount(0);
        assertThat(gas.writes()).isEmpty();

        button("Open").click();
        button("Confirm").click();
        expect(control("Gate").locator(".result")).containsText("Gate: Open");
        button("Closed").click();
        expect(control("Gate").locator(".result")).containsText("Gate: Closed");
        assertThat(Client.of(agent)
                        .await("/api/audit", audit -> audit.path("newest").asInt() >= 2)
                        .findValuesAsText("status"))
                .containsExactly("applied", "applied");
    }

    @Test
    void anOpenThatTheNetworkHoldsUpDoesNotLandAfterALaterClose() throws IOException {
        open(Sites.LOOPBACK, "devices/argon");
        expect(page.locator(".page-head .pill")).hasText("Online");
        List<Route> held = new ArrayList<>();
        page.route("**/command*", held::add, new Page.RouteOptions().setTimes(1));
        button("Open").click();
        button("Confirm").click();
        page.waitForCondition(() -> !held.isEmpty());
        button("Closed").click();
        expect(control("Gate").locator(".result")).containsText("Gate: Closed");
        int writes = gas.writes().size();

        assertThat(held.get(0).fetch().status()).isEqualTo(409);
        assertThat(gas.writes()).hasSize(writes);
    }

    @Test
    void aResultThatIsLostOnTheWayIsFoundWithoutSendingAgain() throws IOException {
        open(Sites.LOOPBACK, "devices/argon");
        expect(page.locator(".page-head .pill")).hasText("Online");
        page.route("**/command*", route -> {
            route.fetch();
            route.abort();
        });

        enter(control("Setpoint"), "7");

        expect(control("Setpoint").locator(".result")).containsText("Applied");
        assertThat(Client.of(agent).get("/api/audit").json().path("records")).hasSize(1);
    }

    @Test
    void valuesAreMarkedStaleWhenTheAgentOrTheDeviceIsLost() throws IOException {
        open(Sites.LOOPBACK, "devices/argon");
        Locator flow = page.locator(".tile .amount").first();
        expect(flow).hasText(Pattern.compile("\\d"));

        page.context().setOffline(true);
        expect(page.locator(".banner")).containsText("Everything below is stale");
        expect(flow).hasCSS("text-decoration-line", "line-through");

        page.context().setOffline(false);
        expect(flow).hasCSS("text-decoration-line", "none");

        gas.unplug();
        expect(page.locator(".notice")).containsText("The device is offline");
        expect(flow).hasCSS("text-decoration-line", "line-through");
        page.getByText("Line gas").click();
        expect(page.locator(".page-head .pill")).hasText("Closed");
        expect(page.locator("code.sent").first()).containsText("01 03");
    }

    @Test
    void aFaultIsNoNumberASettingIsWrittenAndAnArchiveIsDownloaded() throws IOException {
        computer.measure(1, 1, 1, NO_THERMOMETER);
        open(Sites.LOOPBACK, "devices/inlet");
        LocalDate day = LocalDate.now(ZoneOffset.UTC);
        Sites.collect(agent, "hourly", day.atTime(0, 0), Value.of(12.5));
        expect(page.locator(".tile").first()).containsText(Pattern.compile("Temperature—.*Not measuring"));

        page.locator(".tabs").getByText("Settings").click();
        enter(control("Limiter 1 · Pulse count"), "9");
        expect(control("Limiter 1 · Pulse count").locator(".now")).hasText("9");

        page.locator(".tabs").getByText("Archive").click();
        expect(page.locator("main")).containsText("Records: 1.");
        expect(page.locator(".plot canvas")).isVisible();
        Download file = page.waitForDownload(() -> button("Download CSV").click());
        assertThat(file.suggestedFilename()).isEqualTo("inlet-hourly.csv");
        assertThat(Files.readString(file.path())).contains("inlet,hourly," + day + " 00:00,12.5,");
    }

    @Test
    void theReadTokenSeesValuesAndNoControls() throws IOException {
        open(Sites.WITH_TOKEN.replace("token", "read_token"), "devices/argon");
        enter(page.locator("form"), Sites.TOKEN);

        expect(page.locator(".tile .amount").first()).hasText(Pattern.compile("\\d"));
        expect(page.locator(".bar")).containsText("Read only");
        expect(page.locator(".control, .action")).hasCount(0);
    }

    @Test
    void itAsksForTheTokenAndShowsMarkupAsText() throws IOException {
        String markup = "<img src=x onerror=alert(1)>";
        open(Sites.WITH_TOKEN, "audit");
        Client.of(agent)
                .with("Authorization", "Bearer " + Sites.TOKEN)
                .command("argon", "{\"set\":{\"setpoint\":\"" + markup + "\"}}");

        enter(page.locator("form"), "wrong");
        expect(page.locator("form")).containsText("The token is wrong.");
        enter(page.locator("form"), Sites.TOKEN);

        expect(page.locator("tbody")).containsText(markup);
        expect(page.locator("main img")).hasCount(0);
        button("Sign out").click();
        expect(page.locator("h1")).hasText("Sign in");
    }

    @Test
    void everyPageFitsAPhoneInRussianAndInTheDark() throws IOException {
        browser.setLocale("ru-RU").setViewportSize(360, 740).setColorScheme(ColorScheme.DARK);
        open(Sites.LOOPBACK, "");

        Map.of(
                        "",
                        "Приборы на связи2 из 2",
                        "devices/argon",
                        "Уставка",
                        "devices/inlet",
                        "Абс. давление",
                        "devices/inlet/settings",
                        "Ограничитель 1",
                        "devices/inlet/archive",
                        "нет записей",
                        "devices/inlet/details",
                        "Часы прибора",
                        "devices/absent",
                        "Не найдено",
                        "charts",
                        "Выгрузить",
                        "lines/meter",
                        "Успешно",
                        "audit",
                        "В журнале нет команд")
                .forEach((address, text) -> {
                    page.navigate(agent.console().orElseThrow() + "/#/" + address);
                    expect(page.locator("main")).containsText(text);
                    assertThat(page.evaluate("document.documentElement.scrollWidth"))
                            .as(address)
                            .isEqualTo(360);
                });

        expect(page.locator("html")).hasCSS("color-scheme", "dark");
        button("Светлая или тёмная тема").click();
        button("English").click();
        expect(page.locator(".bar nav")).containsText("Overview");
        expect(page.locator("html")).hasCSS("color-scheme", "light");
    }
}
