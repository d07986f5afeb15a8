package dev.meterwire.mqtt.json;

import static dev.meterwire.testing.Eventually.eventually;
import static dev.meterwire.testing.Plant.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import dev.meterwire.agent.Agent;
import dev.meterwire.device.Models;
import dev.meterwire.device.Simulator;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Keyword;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Value;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.mqtt.Message;
import dev.meterwire.testing.FormatBench;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.yaml.snakeyaml.Yaml;

/** Holds docs/asyncapi.yaml against what a real agent says and takes. */
class AsyncApiTest {
    private static final JsonNode DOCUMENT = read(Path.of("docs/asyncapi.yaml"));

    @RegisterExtension
    final Plant plant = new Plant();

    @Test
    void everyTopicIsDescribedAndEveryPayloadFitsItsSchema() throws IOException {
        plant.cable(
                "mixed", simulator("rrg12", 1), simulator("vsn2", 2), simulator("azhk3122", 3), simulator("vse", 4));
        plant.cable("metering", simulator("vkg2", 1));
        Agent agent = plant.start("""
                lines:
                  - id: mixed
                    port: ${DIR}/mixed
                    devices:
                      - {id: argon, model: rrg12, address: 1, timeout: 1s, full_scale: 500 sccm, writable: true}
                      - {id: oil, model: vsn2, address: 2, timeout: 1s}
                      - {id: boiler, model: azhk3122, address: 3, timeout: 1s, writable: true}
                      - {id: water, model: vse, address: 4, timeout: 1s}
                  - {id: metering, port: '${DIR}/metering', devices: [{id: inlet, model: vkg2, address: 1}]}
                  - {id: unplugged, port: '${DIR}/absent', devices: [{id: neon, model: rrg12, address: 1}]}
                """);
        List.of("argon", "oil", "boiler", "water", "inlet").forEach(device -> plant.awaitReadings(device, 1));
        plant.awaitState("neon/status", "offline");

        assertThat(examples("command"))
                .isNotEmpty()
                .allSatisfy(example -> assertThat(verdict(plant.ask("argon", "command", example.toString())))
                        .isEqualTo("applied"));
        assertThat(verdict(plant.ask(
                        "argon", "set/setpoint", examples("set").get(0).toString())))
                .isEqualTo("applied");
        assertThat(verdict(plant.ask("argon", "set/setpoint", "101"))).isEqualTo("rejected/out_of_range");
        List.of("heartbeat", "argon/heartbeat", "alarms/high/acknowledge", "alarms/high/ack")
                .forEach(topic -> plant.peer().publish(Plant.ROOT + topic, "1"));
        eventually()
                .untilAsserted(() -> assertThat(plant.peer().messages().stream()
                                .map(AsyncApiTest::channelOf)
                                .distinct())
                        .containsExactlyInAnyOrderElementsOf(ofEverySite(channels())));
        agent.close();
        plant.awaitState("status", "offline");

        for (Message message : plant.peer().messages()) {
            assertThat(violations(channelOf(message), Peer.json(message.payload())))
                    .as(message.topic())
                    .isEmpty();
        }
    }

    @Test
    void aLateSubscriberGetsEveryTopicThatItCallsRetained() throws IOException {
        plant.cable("metering", simulator("vkg2", 1));
        int port = plant.moquette();
        plant.join(port);
        plant.start(
                "lines: [{id: metering, port: '${DIR}/metering', devices: [{id: inlet, model: vkg2, address: 1}]}]");
        plant.awaitState("inlet/status", "online");
        List<String> retained = ofEverySite(DOCUMENT.path("operations")
                .valueStream()
                .filter(operation -> operation.at("/bindings/mqtt/retain").asBoolean())
                .map(operation -> operation.at("/channel/$ref").asText().replace("#/channels/", ""))
                .toList());
        eventually().until(() -> channelsHeardBy(plant.peer()).containsAll(retained));

        Peer late = plant.own(new Peer(port));

        eventually().untilAsserted(() -> assertThat(channelsHeardBy(late)).containsAll(retained));
    }

    @Test
    void aFaultFitsTheSchemaAndAnUnknownCauseDoesNot() {
        Reading reading = new Reading("oil", 1, 1, Map.of("temperature", new Value.Fault(Quality.SENSOR_FAULT)));
        JsonNode payload = Peer.json(Json.object(EventJson.of(reading)));

        assertThat(violations("telemetry", payload)).isEmpty();
        payload.withObject("/quality").put("temperature", "fine");
        assertThat(violations("telemetry", payload)).hasSize(1);
    }

    @Test
    void anAlarmAndAShortenedMetaFitTheirSchemas() {
        AlarmStatus alarm = FormatBench.alarm("high", AlarmStatus.State.ACTIVE, 1);

        assertThat(violations("alarm", Peer.json(Json.object(EventJson.of(alarm)))))
                .isEmpty();
        assertThat(List.of(600, 1))
                .allSatisfy(room -> assertThat(
                                violations("meta", Peer.json(ShortMeta.within(room, FormatBench.meta("argon")))))
                        .isEmpty());
    }

    @Test
    void itListsEveryKeyword() {
        assertThat(choices("alarm/properties/state")).isEqualTo(keywords(AlarmStatus.State.values()));
        assertThat(choices("alarm/properties/severity")).isEqualTo(keywords(AlarmStatus.Severity.values()));
        assertThat(choices("result/properties/status")).isEqualTo(keywords(Outcome.Status.values()));
        assertThat(choices("result/properties/reason")).isEqualTo(keywords(Reason.values()));
        assertThat(choices("declaration/properties/type")).isEqualTo(keywords(Point.Type.values()));
        assertThat(choices("declaration/properties/role")).isEqualTo(keywords(Point.Role.values()));
        assertThat(choices("quality/additionalProperties"))
                .isEqualTo(
                        keywords(EnumSet.complementOf(EnumSet.of(Quality.GOOD)).toArray(Quality[]::new)));
    }

    private static Set<ValidationMessage> violations(String channel, JsonNode payload) {
        ObjectNode schema = message(channel).path("payload").deepCopy();
        schema.set("components", DOCUMENT.path("components"));
        return JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7)
                .getSchema(schema)
                .validate(payload);
    }

    /** Without those that need alarms or MQTT 5. */
    private static List<String> ofEverySite(List<String> channels) {
        return channels.stream()
                .filter(channel -> !List.of("alarm", "response").contains(channel))
                .toList();
    }

    private static List<String> channelsHeardBy(Peer peer) {
        return peer.messages().stream().map(AsyncApiTest::channelOf).distinct().toList();
    }

    private static String channelOf(Message message) {
        return channels().stream()
                .filter(channel -> message.topic()
                        .matches(DOCUMENT.at("/channels/" + channel + "/address")
                                .asText()
                                .replaceAll("\\{\\w+}", "[^/]+")))
                .findFirst()
                .orElse("undescribed " + message.topic());
    }

    private static List<String> channels() {
        return DOCUMENT.path("channels").propertyStream().map(Map.Entry::getKey).toList();
    }

    private static JsonNode message(String channel) {
        return DOCUMENT.at("/channels/" + channel + "/messages/" + channel);
    }

    private static List<JsonNode> examples(String channel) {
        return message(channel).path("examples").findValues("payload");
    }

    private static Set<String> choices(String schema) {
        return DOCUMENT.at("/components/schemas/" + schema + "/enum")
                .valueStream()
                .map(JsonNode::asText)
                .collect(Collectors.toSet());
    }

    private static Set<String> keywords(Keyword[] all) {
        return Stream.of(all).map(Keyword::keyword).collect(Collectors.toSet());
    }

    private static Simulator simulator(String model, int address) {
        return Models.find(model)
                .orElseThrow()
                .simulator(address, InstantSource.system())
                .orElseThrow();
    }

    private static JsonNode read(Path file) {
        try {
            return Peer.JSON.valueToTree(new Yaml().load(Files.readString(file)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
