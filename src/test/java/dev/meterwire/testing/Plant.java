package dev.meterwire.testing;

import static dev.meterwire.testing.Eventually.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.agent.Agent;
import dev.meterwire.config.Config;
import dev.meterwire.config.ConfigReader;
import dev.meterwire.device.Simulator;
import dev.meterwire.mqtt.embedded.EmbeddedBroker;
import dev.meterwire.yaml.YamlFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A throwaway site for one test: a folder, pseudo-terminals, a real broker with a {@link Peer} at it, and the agent.
 * Register it as an extension; it closes all that it made.
 */
public final class Plant implements BeforeEachCallback, AfterEachCallback {
    /** The topics of an agent with the id "plant". */
    public static final String ROOT = "meterwire/plant/";

    private final Deque<AutoCloseable> made = new ArrayDeque<>();
    private Path folder;
    private Logs logs;
    private Peer peer;
    private int brokerPort;

    @Override
    public void beforeEach(ExtensionContext context) throws IOException {
        folder = Files.createTempDirectory("plant");
        logs = own(Logs.capture());
    }

    @Override
    public void afterEach(ExtensionContext context) throws Exception {
        while (!made.isEmpty()) {
            made.pop().close();
        }
        Folders.delete(folder);
    }

    /** Has it closed after the test, in the reverse order of these calls. */
    public <T extends AutoCloseable> T own(T thing) {
        made.push(thing);
        return thing;
    }

    public Path folder() {
        return folder;
    }

    public Logs logs() {
        return logs;
    }

    public Peer peer() {
        return peer;
    }

    /** Instruments on a pseudo-terminal. The configuration reaches it as {@code ${DIR}/name}. */
    public Cable cable(String name, Simulator... instruments) throws IOException {
        return own(new Cable(folder.resolve(name), instruments));
    }

    /** Starts a Moquette that is no part of the agent under test, and returns its port. */
    public int moquette() throws IOException {
        Config config = ConfigReader.read(
                YamlFile.parse(
                        "{embedded_broker: {listen: '127.0.0.1:0'}, lines: {id: a, port: a, devices: {id: a, model: vse, address: 1}}}",
                        folder,
                        Map.of()),
                folder);
        return own(EmbeddedBroker.start(config.embedded())).listening().port();
    }

    /** Makes the broker at that port the plant's, with a new peer at it. The configuration has it as {@code ${BROKER}}. */
    public Peer join(int port) {
        brokerPort = port;
        peer = own(new Peer(port));
        return peer;
    }

    /** Writes the configuration. Without {@code agent} it gets the id "plant"; without any broker, the plant's. */
    public Path write(String yaml) throws IOException {
        String text = yaml.contains("agent:") ? yaml : "agent: {id: plant}\n" + yaml;
        if (!text.contains("brokers:") && !text.contains("embedded_broker:")) {
            text += "\nbrokers: [{url: '${BROKER}'}]\n";
        }
        if (peer == null && text.contains("${BROKER}")) {
            join(moquette());
        }
        text = text.replace("${DIR}", folder.toString()).replace("${BROKER}", "mqtt://127.0.0.1:" + brokerPort);
        return Files.writeString(folder.resolve("site.yaml"), text);
    }

    /** Starts the agent in this JVM. */
    public Agent start(String yaml) throws IOException {
        return own(Agent.start(Config.read(write(yaml))));
    }

    /** Starts the agent as a process. */
    public Program launch(String yaml, String... jvmFlags) throws IOException {
        return own(Program.meterwire(
                folder, List.of(jvmFlags), "run", "-c", write(yaml).toString()));
    }

    /** Waits until a status topic, such as "argon/status", shows that state. */
    public JsonNode awaitState(String topic, String state) {
        return peer.awaitLast(
                ROOT + topic, status -> status.path("state").asText().equals(state));
    }

    /** Waits until the device's state has a value with that text, and returns the state. */
    public JsonNode awaitValue(String device, String point, String text) {
        return peer.awaitLast(
                ROOT + device + "/state",
                state -> state.path("values").path(point).asText().equals(text));
    }

    /** Waits for that many more readings on the device's telemetry. */
    public void awaitReadings(String device, int count) {
        int wanted = peer.on(ROOT + device + "/telemetry").size() + count;
        eventually().until(() -> peer.on(ROOT + device + "/telemetry").size() >= wanted);
    }

    /** Publishes on a device's "command" or "set/..." topic, and returns the next result. */
    public JsonNode ask(String device, String topic, String payload) {
        String results = ROOT + device + "/result";
        int seen = peer.on(results).size();
        peer.publish(ROOT + device + "/" + topic, payload);
        return eventually()
                .until(() -> peer.on(results), all -> all.size() > seen)
                .get(seen);
    }

    /** A result's status and reason, like "rejected/offline". */
    public static String verdict(JsonNode result) {
        return result.path("status").asText()
                + (result.has("reason") ? "/" + result.path("reason").asText() : "");
    }
}
