package dev.meterwire.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import dev.meterwire.agent.Agent;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Keyword;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Value;
import dev.meterwire.testing.Matches;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.yaml.snakeyaml.Yaml;

/** Holds the OpenAPI document, the manual and the alert rules to what a running agent answers. */
class DocumentsTest {
    @RegisterExtension
    final Plant plant = new Plant();

    private JsonNode api;
    private String manual;
    private Client client;

    @BeforeEach
    void start() throws IOException {
        api = Peer.JSON.valueToTree(new Yaml().load(Files.readString(Path.of("docs/openapi.yaml"))));
        manual = Files.readString(Path.of("docs/console.md"));
        plant.cable("gas", Sites.controller());
        plant.cable("meter", Sites.computer());
        Agent agent = Sites.start(plant, Sites.LOOPBACK + Sites.ARGON + Sites.INLET);
        client = Client.of(agent);
        client.awaitState("argon", "online");
        client.awaitState("inlet", "online");
        Sites.collect(agent, "hourly", LocalDate.now(ZoneOffset.UTC).atStartOfDay(), Value.fault(Quality.INVALID));
        Sites.collect(agent, "hourly", LocalDateTime.parse("2026-11-05T15:00"), Value.of(1));
        agent.bus().publish(Sites.alarm(AlarmStatus.State.ACTIVE));
        client.command("argon", "{\"set\":{\"setpoint\":101}}");
        client.await("/api/devices/inlet/archive", records -> records.size() == 2);
        client.await("/api/audit", audit -> audit.path("records").size() == 1);
    }

    @Test
    void everyRouteIsDocumentedAndAnswersAsDocumented() {
        List<String> documented = new ArrayList<>();
        for (Map.Entry<String, JsonNode> path : api.path("paths").properties()) {
            for (Map.Entry<String, JsonNode> method : path.getValue().properties()) {
                documented.add(method.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey());
                tryExample(path.getKey(), method.getValue());
            }
        }

        String served = client.get("/nothing")
                .refusal()
                .replaceFirst(".*there are ", "")
                .replaceAll(":(\\w+)", "{$1}");
        assertThat(documented).containsExactlyInAnyOrder(served.split(", "));
        assertThat(Matches.of("`((?:GET|POST) /\\S+)`", manual)).containsExactlyInAnyOrderElementsOf(documented);
        assertListed("Reason", Reason.values());
        assertListed("Status", Outcome.Status.values());
        assertListed("Quality", Quality.values());
        assertListed("Audit/properties/records/items/properties/origin", Origin.Kind.values());
    }

    @Test
    void theManualListsEveryMetricAndTheAlertsUseNoOther() throws IOException {
        Set<String> served = Matches.of("# TYPE (\\S+)", client.get("/metrics").body());

        assertThat(Matches.of("\\| `(meterwire_\\w+)`", manual)).containsExactlyInAnyOrderElementsOf(served);
        assertThat(Matches.of("(meterwire_\\w+)", Files.readString(Path.of("conf/prometheus/alerts.yml"))))
                .isNotEmpty()
                .isSubsetOf(served);
    }

    @Test
    @Tag("interop")
    void promtoolAcceptsTheMetricsAndTheRules() throws IOException {
        Files.writeString(
                plant.folder().resolve("metrics.txt"), client.get("/metrics").body());
        Path conf = Path.of("conf/prometheus").toAbsolutePath();

        for (String check : List.of(
                "check metrics < metrics.txt",
                "check config \"$0/prometheus.yml\"",
                "test rules \"$0/alerts-test.yml\"")) {
            Program promtool = Program.start(plant.folder(), "sh", "-c", "promtool " + check, conf.toString());
            assertThat(promtool.exitStatus())
                    .as("%s: %s%s", check, promtool.out(), promtool.err())
                    .isZero();
        }
    }

    private void assertListed(String schema, Keyword[] words) {
        assertThat(api.at("/components/schemas/" + schema + "/enum"))
                .map(JsonNode::asText)
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(words).map(Keyword::keyword).toList());
    }

    /** Calls the operation with the example of each parameter, and then for a thing that is not there. */
    private void tryExample(String template, JsonNode operation) {
        String path = template;
        StringJoiner query = new StringJoiner("&", "?", "");
        for (JsonNode reference : operation.path("parameters")) {
            JsonNode parameter = resolved(reference);
            String name = parameter.path("name").asText();
            if (parameter.path("in").asText().equals("path")) {
                path = path.replace("{" + name + "}", parameter.path("example").asText());
            } else if (parameter.path("in").asText().equals("query") && parameter.has("example")) {
                query.add(name + "=" + parameter.path("example").asText());
            }
        }
        JsonNode body = operation.at("/requestBody/content/application~1json/example");
        Function<String, Client.Answer> call =
                url -> body.isMissingNode() ? client.get(url) : client.post(url, body.toString());
        check(call.apply(path + query), 200, operation.at("/responses/200"));
        if (template.contains("{")) {
            check(call.apply(template.replaceAll("\\{\\w+}", "absent")), 404, operation.at("/responses/default"));
        }
    }

    private void check(Client.Answer answer, int status, JsonNode response) {
        String type = answer.header("Content-Type").replaceFirst(";.*", "");
        JsonNode schema = resolved(response).path("content").path(type).path("schema");
        assertThat(answer.status())
                .as("%s: %s", answer.response(), answer.body())
                .isEqualTo(status);
        assertThat(schema.isObject()).as("%s as %s", answer.response(), type).isTrue();
        if (type.equals(Responses.JSON)) {
            ObjectNode whole = schema.deepCopy();
            whole.set("components", api.path("components").deepCopy());
            forbidOtherFields(whole);
            assertThat(JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012)
                            .getSchema(whole)
                            .validate(answer.json()))
                    .as("%s", answer.response())
                    .isEmpty();
        }
    }

    /** The document leaves room for later fields; today's must all be in it. */
    private static void forbidOtherFields(JsonNode schema) {
        schema.forEach(DocumentsTest::forbidOtherFields);
        if (schema instanceof ObjectNode object && object.has("properties")) {
            object.put("additionalProperties", false);
        }
    }

    private JsonNode resolved(JsonNode node) {
        return node.has("$ref") ? api.at(node.path("$ref").asText().substring(1)) : node;
    }
}
