package dev.meterwire.mqtt.sparkplug;

import static dev.meterwire.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.agent.Agent;
import dev.meterwire.device.Models;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.sparkplug.StrictHost.Heard;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Mosquitto;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import dev.meterwire.testing.Relay;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.stream.Collectors;
import org.eclipse.tahu.message.model.Metric;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The edge node on Mosquitto, as programs that are not ours see it. */
@Tag("interop")
class SparkplugInteropTest {
    private static final Path DECODER = Path.of("target/npm/sparkplug/node_modules/sparkplug-payload");
    private static final String DECODE = """
            const codec = require(process.argv[1]).get('spBv1.0');
            for (const line of require('fs').readFileSync(process.argv[2], 'utf8').split('\\n')) {
              const payload = codec.decodePayload(Buffer.from(line, 'base64'));
              console.log(JSON.stringify(payload, (key, value) => value && value.toNumber ? value.toNumber() : value));
            }
            """;

    @RegisterExtension
    final Plant plant = new Plant();

    @Test
    void tahusHostSeesNoSequenceErrorAndMissesNoReadingAcrossOutages() throws Exception {
        Rrg12Simulator controller = new Rrg12Simulator(1, InstantSource.system());
        Cable cable = plant.cable("gas", controller);
        Mosquitto broker = plant.own(new Mosquitto(plant.folder()));
        int port = broker.port();
        Peer peer = plant.join(port);
        Relay link = plant.own(new Relay(port));
        TahuHost host = plant.own(new TahuHost(port));
        String site = """
                brokers:
                  - {id: scada, url: 'mqtt://127.0.0.1:%d', format: sparkplug, primary_host: scada, keep_alive: 2s, max_backoff: 200ms}
                  - {id: witness, url: '${BROKER}'}
                lines:
                  - id: gas
                    port: ${DIR}/gas
                    devices: [{id: argon, model: rrg12, address: 1, poll: 20ms, timeout: 1s, writable: true}]
                """.formatted(link.port());
        Program agent = plant.launch(site);
        eventually().until(() -> host.count("onDeviceBirthComplete") > 0);
        host.write("argon", "setpoint", 42.5);
        eventually().until(() -> host.metrics("Command/status").stream().anyMatch(m -> "applied".equals(m.getValue())));
        assertThat(controller.setpoint()).isEqualTo(42.5);

        cable.unplug();
        eventually().until(() -> host.count("onDeviceDeathComplete") > 0);
        awaitBirth(host, cable::plug);
        List<Long> missed = new ArrayList<>();
        for (Relay.Mode outage : List.of(Relay.Mode.REFUSE, Relay.Mode.SWALLOW)) {
            long deaths = host.count("onNodeDeathComplete");
            link.set(outage);
            eventually().until(() -> host.count("onNodeDeathComplete") > deaths);
            plant.awaitReadings("argon", 10);
            int from = peer.on(Plant.ROOT + "argon/telemetry").size();
            plant.awaitReadings("argon", 20);
            peer.on(Plant.ROOT + "argon/telemetry").stream()
                    .skip(from)
                    .limit(10)
                    .forEach(reading -> missed.add(reading.path("ts").asLong()));
            awaitBirth(host, () -> link.set(Relay.Mode.PASS));
        }
        long births = host.count("onDeviceBirthComplete");
        agent.kill();
        Program again = plant.launch(site);
        eventually().until(() -> host.count("onDeviceBirthComplete") > births);

        eventually()
                .untilAsserted(() -> assertThat(host.metrics("flow").stream()
                                .filter(flow -> Boolean.TRUE.equals(flow.isHistorical()))
                                .map(Metric::getTimestamp)
                                .map(Date::toInstant)
                                .map(Instant::toEpochMilli))
                        .containsAll(missed));
        again.stop();
        // Tahu holds back a message that is out of sequence, so its counts would fall short of the broker's.
        eventually()
                .untilAsserted(
                        () -> assertThat(List.of(host.count("onDeviceDataComplete"), host.count("onNodeDeathComplete")))
                                .containsExactly(count(peer, "/DDATA/"), count(peer, "/NBIRTH/")));
        List<Message> traffic = sparkplug(peer);
        assertThat(traffic)
                .as("rebirth requests")
                .noneMatch(message -> message.topic().contains("/NCMD/"));
        assertThat(plant.logs().lines())
                .noneMatch(line -> line.matches("(?is).*(sequence|duplicated alias|Failed to (handle|decode)).*"));
        StrictHost.hear(traffic);
        assertThat(broker.log()).as("a clean session").contains("meterwire-plant-scada (p2, c1,");
    }

    @Test
    void npmsDecoderReadsFiveInstrumentsAndAnArchive() throws IOException {
        assertThat(DECODER).as("installed by .ci/install").isDirectory();
        List<String> models = List.of("rrg12", "vsn2", "azhk3122", "vse", "vkg2");
        StringBuilder site = new StringBuilder("brokers: [{url: '${BROKER}', format: sparkplug}]\nlines:\n");
        for (String model : models) {
            plant.cable(
                    model,
                    Models.find(model)
                            .orElseThrow()
                            .simulator(1, InstantSource.system())
                            .orElseThrow());
            site.append("  - {id: M, port: '${DIR}/M', devices: [{id: M, model: M, address: 1, timeout: 1s}]}\n"
                    .replace("M", model));
        }
        Peer peer = plant.join(plant.own(new Mosquitto(plant.folder())).port());
        Agent agent = plant.start(site.toString());
        eventually().untilAsserted(() -> {
            List<Heard> heard = StrictHost.hear(sparkplug(peer));
            assertThat(heard).extracting(Heard::device).containsAll(models);
            assertThat(heard)
                    .anyMatch(data -> data.type().equals("DDATA")
                            && data.names().contains("Archive/hourly/pipe1_volume_standard"));
        });
        agent.close();
        eventually()
                .until(() ->
                        sparkplug(peer).stream().anyMatch(last -> last.topic().contains("/NDEATH/")));

        List<Message> traffic = sparkplug(peer);
        Path payloads = Files.writeString(
                plant.folder().resolve("payloads"),
                traffic.stream()
                        .map(message -> Base64.getEncoder().encodeToString(message.payload()))
                        .collect(Collectors.joining("\n")));
        Program node = plant.own(Program.start(
                plant.folder(), "node", "-e", DECODE, DECODER.toAbsolutePath().toString(), payloads.toString()));
        assertThat(node.exitStatus()).as(node.err()).isZero();

        List<JsonNode> decoded =
                node.out().lines().map(line -> Peer.json(line.getBytes(UTF_8))).toList();
        List<Heard> heard = StrictHost.hear(traffic);
        assertThat(decoded).hasSameSizeAs(heard);
        for (int index = 0; index < heard.size(); index++) {
            assertSame(heard.get(index), decoded.get(index).path("metrics"));
        }
    }

    private static void assertSame(Heard heard, JsonNode decoded) {
        assertThat(decoded).hasSize(heard.payload().getMetricsCount());
        for (int index = 0; index < decoded.size(); index++) {
            var ours = heard.payload().getMetrics(index);
            JsonNode theirs = decoded.get(index);
            JsonNode value = theirs.path("value");
            assertThat(
                            switch (ours.getValueCase()) {
                                case DOUBLE_VALUE -> value.isNumber() && value.asDouble() == ours.getDoubleValue();
                                case LONG_VALUE -> value.isNumber() && value.asLong() == ours.getLongValue();
                                case BOOLEAN_VALUE -> value.isBoolean() && value.asBoolean() == ours.getBooleanValue();
                                case STRING_VALUE -> ours.getStringValue().equals(value.textValue());
                                default -> value.isNull();
                            })
                    .as("%s as %s", ours.getName(), theirs)
                    .isTrue();
            assertThat(theirs.path("timestamp").asLong()).isEqualTo(ours.getTimestamp());
            assertThat(theirs.path("isHistorical").asBoolean()).isEqualTo(ours.getIsHistorical());
            assertThat(theirs.at("/properties/engUnit/value").textValue())
                    .isEqualTo(StrictHost.properties(ours).get("engUnit"));
        }
    }

    private interface Remedy {
        void apply() throws IOException;
    }

    private static void awaitBirth(TahuHost host, Remedy remedy) throws IOException {
        long births = host.count("onDeviceBirthComplete");
        remedy.apply();
        eventually().until(() -> host.count("onDeviceBirthComplete") > births);
    }

    private static long count(Peer peer, String type) {
        return sparkplug(peer).stream()
                .filter(message -> message.topic().contains(type))
                .count();
    }

    private static List<Message> sparkplug(Peer peer) {
        return peer.messages().stream()
                .filter(message -> message.topic().startsWith("spBv1.0/"))
                .toList();
    }
}
