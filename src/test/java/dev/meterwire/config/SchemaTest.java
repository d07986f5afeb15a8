package dev.meterwire.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import dev.meterwire.testing.Generated;
import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.JsonSchema;
import dev.meterwire.yaml.YamlFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.yaml.snakeyaml.Yaml;

/** The JSON Schema agrees with the agent, and its copies in the project are current. */
class SchemaTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Path SCHEMA = Path.of("conf/meterwire.schema.json");
    private static final Path CHART = Path.of("helm/meterwire/values.schema.json");
    private static final String GENERATED = "config.";
    private static final String LINE = "lines: [{id: a, port: COM3, devices: [{id: d, model: rrg12, address: 1}]}]\n";

    @Test
    void theCopyBesideTheExamplesIsCurrent() throws IOException {
        Generated.assertCurrent(SCHEMA, ConfigReader.schema());
    }

    /** The definitions whose names start with "config." are the agent's. The rest of that file is written by hand. */
    @Test
    void theChartsSchemaIsCurrent() throws IOException {
        JsonNode agent = JSON.readTree(ConfigReader.schema()
                .replace("#/definitions/", "#/definitions/" + GENERATED)
                .replace(GENERATED + "secret", "variable"));
        ObjectNode chart = (ObjectNode) JSON.readTree(CHART.toFile());
        ObjectNode definitions = chart.withObjectProperty("definitions");
        definitions.properties().removeIf(definition -> definition.getKey().startsWith(GENERATED));
        agent.path("definitions")
                .properties()
                .forEach(entry -> definitions.set(GENERATED + entry.getKey(), entry.getValue()));
        definitions.set(GENERATED + "agent", agent.at("/properties/agent"));
        definitions.remove(GENERATED + "secret");

        // The chart sets these itself, and takes a user name as plain text.
        definitions.withObject("/config.agent/properties").remove(List.of("id", "data_dir"));
        definitions
                .withObject("/config.brokers/properties")
                .withObjectProperty("username")
                .put("type", "string")
                .remove("allOf");
        // These are maps by id, whose entries a gateway may give in part.
        for (String name : List.of("brokers", "lines")) {
            ObjectNode entry = definitions.withObjectProperty(GENERATED + name);
            entry.remove("required");
            entry.withObjectProperty("properties").remove("id");
        }

        Generated.assertCurrent(
                CHART, JsonSchema.print(JSON.convertValue(chart, new TypeReference<Map<String, Object>>() {})));
    }

    @ParameterizedTest
    @ValueSource(strings = {"conf/minimal.yaml", "conf/full.yaml", "src/deb/meterwire.yaml"})
    void anExampleNamesTheSchemaAndFitsIt(String example) throws IOException {
        String text = Files.readString(Path.of(example));

        assertThat(text).containsPattern("^# yaml-language-server: \\$schema=\\S*meterwire.schema.json\n");
        assertThat(objections(text)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                LINE + "agent: {id: 17, store_limit: '1,5 GB', store_sync: Always, archive_retention: 0}",
                LINE + "agent: {id: цех-1, store_limit: '${LIMIT:-1GB}', store_sync: 5 сек, data_dir: }",
                LINE + "http:\nembedded_broker:",
                LINE
                        + "brokers: {url: 'mqtt://b', format: Sparkplug, aliases: 'no', replay_rate: '10', username: u, password: 1234}",
                "lines: {id: a, port: COM3, baud: '9600', parity: N, devices: {id: d, model: RRG-12, address: 0Ah, writable: gate}}",
                "lines: [{id: a, port: COM3, devices: [{id: d, model: ВКГ-2, address: '${A:-1}', archives: Daily, report: on_change}]}]",
                "lines: [{id: a, port: COM3, devices: [&d {id: d, model: vse, address: 1, diameter: 50}, {<<: *d, id: e, address: 2}]}]",
            })
    void whatTheAgentTakesFitsIt(String yaml) throws IOException {
        assertThat(read(yaml).lines()).hasSize(1);
        assertThat(objections(yaml)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "agent: {id: a}",
                LINE + "agent: {idd: a}",
                LINE + "agent: {store_sync: 5}",
                LINE + "agent: {store_limit: 5 parsecs}",
                LINE + "brokers: [{url: 'mqtt://b', format: xml}]",
                LINE + "brokers: [{url: 'mqtt://b', format: json, group: g}]",
                LINE + "brokers: [{url: 'mqtt://b', replay_rate: -1}]",
                "lines: [{id: a, port: COM3, devices: [{id: d, model: rrg12}]}]",
                "lines: [{id: a, port: COM3, devices: [{id: d, model: rrg13, address: 1}]}]",
                "lines: [{id: a/b, port: COM3, devices: [{id: d, model: rrg12, address: 1}]}]",
                "lines: [{id: a, port: COM3, devices: [{id: d, model: rrg12, address: 1, archives: daily}]}]",
            })
    void whatTheAgentRefusesDoesNot(String yaml) throws IOException {
        assertThatThrownBy(() -> read(yaml)).isInstanceOf(ConfigException.class);
        assertThat(objections(yaml)).isNotEmpty();
    }

    private static Config read(String yaml) {
        Path file = Path.of("site.yaml");
        return ConfigReader.read(YamlFile.parse(yaml, file, Map.of()), file);
    }

    private static Set<ValidationMessage> objections(String yaml) throws IOException {
        return JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7)
                .getSchema(JSON.readTree(ConfigReader.schema()))
                .validate(JSON.<JsonNode>valueToTree(new Yaml().load(yaml)));
    }
}
