package dev.meterwire.shipping;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static dev.meterwire.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.microsoft.playwright.Browser;
import com.microsoft.playwright.Dialog;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import dev.meterwire.testing.Chromium;
import dev.meterwire.testing.Eventually;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The flow in conf/node-red, in real Node-RED and Chromium, against the demo. */
@Tag("interop")
class NodeRedTest {
    private static final Path MODULES =
            Path.of("target/tools/node-red/node_modules").toAbsolutePath();
    private static final String ARGON = "meterwire/demo/argon/";

    @RegisterExtension
    final Plant plant = new Plant();

    @Test
    void theDashboardBuildsItselfAndOnlyAClickSendsACommand() throws IOException {
        Program demo = plant.own(Program.meterwire(plant.folder(), "demo", "--mqtt-port", "0", "--http-port", "0"));
        int broker = Integer.parseInt(demo.awaitOut("mqtt://127.0.0.1:(\\d+)"));
        Peer peer = plant.join(broker);
        Page page = plant.own(Chromium.launch())
                .browser()
                .newPage(new Browser.NewPageOptions().setViewportSize(1200, 1080));
        page.setDefaultTimeout((double) Eventually.PATIENCE.toMillis());
        page.navigate(startNodeRed(broker) + "dashboard/instruments");

        for (String device : List.of("argon", "boiler", "inlet", "oil", "water")) {
            assertThat(card(page, device)).containsText("online");
            assertThat(card(page, device).locator("figure path")).hasAttribute("d", Pattern.compile("M.+L"));
        }
        assertThat(card(page, "water")).containsText(Pattern.compile("volume\\s*[\\d.]+ m³"));
        assertThat(card(page, "water").getByRole(AriaRole.BUTTON)).hasCount(0);

        Locator argon = card(page, "argon");
        argon.getByLabel("Setpoint").fill("42.5");
        button(argon, "Set").click();
        assertThat(argon.getByRole(AriaRole.LOG)).containsText("setpoint 42.5: applied");
        peer.awaitLast(
                ARGON + "state", state -> Math.abs(state.at("/values/flow").asDouble() - 42.5) < 1);

        page.reload();
        assertThat(argon).containsText(Pattern.compile("setpoint\\s*42.5 %"));
        page.onceDialog(Dialog::dismiss);
        button(argon, "open").click();
        button(argon, "closed").click();
        assertThat(argon.getByRole(AriaRole.LOG)).containsText("gate closed: applied");
        peer.awaitLast(
                ARGON + "state",
                state -> state.at("/values/gate").asText().equals("closed")
                        && state.at("/values/flow").asDouble(100) < 1);
        assertThat(argon).containsText(Pattern.compile("gate\\s*closed\\s*external_gate"));
        page.screenshot(new Page.ScreenshotOptions().setPath(Path.of("target/node-red.png")));

        assertThat(peer.messages())
                .filteredOn(message -> message.topic().matches(".*/(command|set/.*)"))
                .extracting(message ->
                        message.topic() + " " + Peer.json(message.payload()).path("set"))
                .containsExactly(ARGON + "command {\"setpoint\":42.5}", ARGON + "command {\"gate\":\"closed\"}");

        anotherGatewayAppearsWithItsFaultsAndDies(page, peer);
        demo.kill();
        assertThat(argon).containsText("Node-RED cannot reach the broker");
        button(argon, "regulate").click();
        assertThat(argon.getByRole(AriaRole.LOG)).containsText("gate regulate: not sent");
    }

    private static void anotherGatewayAppearsWithItsFaultsAndDies(Page page, Peer peer) {
        peer.publish("meterwire/north/status", "{\"state\":\"online\"}");
        peer.publish("meterwire/north/oven/meta", """
                {"model":"modbus","points":{"heat":{"type":"number","role":"reading"},"note":{"type":"string","role":"reading"}}}""");
        peer.publish("meterwire/north/oven/status", "{\"state\":\"online\",\"ts\":1}");
        peer.publish("meterwire/north/oven/state", """
                {"ts":1,"values":{"heat":null,"note":"<b>text</b>"},"quality":{"heat":"sensor_fault"}}""");
        Locator oven = card(page, "oven");
        assertThat(oven)
                .containsText(Pattern.compile("online.*heat\\s*sensor_fault\\s*note\\s*<b>text</b>", Pattern.DOTALL));

        eventually().until(() -> !peer.on("meterwire/north/heartbeat").isEmpty());
        anAlarmIsShownAndAcknowledged(page, peer);

        peer.publish("meterwire/north/status", "{\"state\":\"offline\"}");
        assertThat(oven).containsText("the gateway is offline");
    }

    private static void anAlarmIsShownAndAcknowledged(Page page, Peer peer) {
        String alarm = """
                {"state":"%s","id":"hot","severity":"critical","message":"The oven is too hot","cause":"heat is 300","unacknowledged":true,"ts":1}""";
        peer.publish("meterwire/north/alarms/meta", "{\"model\":\"alarms\",\"points\":{}}");
        peer.publish("meterwire/north/alarms/hot", alarm.formatted("active"));
        Locator banner =
                page.getByRole(AriaRole.ALERT).filter(new Locator.FilterOptions().setHasText("hot is active on north"));
        assertThat(banner).containsText("The oven is too hot; heat is 300");

        button(banner, "Acknowledge").click();
        peer.awaitLast(
                "meterwire/north/alarms/command",
                command -> command.at("/args/alarm").asText().equals("hot"));
        peer.publish("meterwire/north/alarms/hot", alarm.formatted("clear"));
        assertThat(banner).hasCount(0);
    }

    /** Returns its address. The flow is changed only as a user would change it: in the broker's port. */
    private String startNodeRed(int brokerPort) throws IOException {
        JsonNode flow =
                Peer.JSON.readTree(Path.of("conf/node-red/meterwire.json").toFile());
        flow.findParents("protocolVersion").forEach(broker -> ((ObjectNode) broker).put("port", brokerPort));
        Path home = Files.createDirectory(plant.folder().resolve("node-red"));
        Files.writeString(home.resolve("flows.json"), flow.toString());
        Files.writeString(home.resolve("settings.js"), """
                module.exports = {uiHost: "127.0.0.1", uiPort: 0, flowFile: "flows.json", disableEditor: true, telemetry: {enabled: false}};
                """);
        Program nodeRed = plant.own(Program.start(
                home, "node", MODULES.resolve("node-red/red.js").toString(), "--userDir", home.toString()));
        nodeRed.awaitOut("Started flows");
        return nodeRed.awaitOut("Server now running at (\\S+)");
    }

    private static Locator card(Page page, String device) {
        return page.getByRole(
                AriaRole.REGION, new Page.GetByRoleOptions().setName(device).setExact(true));
    }

    private static Locator button(Locator card, String name) {
        return card.getByRole(
                AriaRole.BUTTON, new Locator.GetByRoleOptions().setName(name).setExact(true));
    }
}
