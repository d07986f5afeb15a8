package dev.meterwire.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.control.Operator;
import dev.meterwire.device.azhk3122.Azhk3122Simulator;
import dev.meterwire.device.azhk3122.Variant;
import dev.meterwire.event.Description;
import dev.meterwire.event.Order;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Plant;
import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.YamlFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    @RegisterExtension
    final Plant plant = new Plant();

    private Cable cable;
    private Path site;
    private Operator operator;

    @BeforeEach
    void connect() throws IOException {
        InstantSource time = InstantSource.system();
        cable = plant.cable(
                "water", new Azhk3122Simulator(1, Variant.PANEL, time), new Azhk3122Simulator(2, Variant.PANEL, time));
        site = Files.writeString(plant.folder().resolve("site.yaml"), """
                lines:
                  - id: water
                    port: %s
                    baud: 115200
                    devices:
                      - {id: old, model: azhk3122, address: 1, timeout: 1s, writable: true}
                      - {id: new, model: azhk3122, address: 2, timeout: 1s, writable: [relay1_threshold, relay1_on_delay]}
                """.formatted(cable.port()));
    }

    @Test
    void aReplacementGetsWhatDiffersAndKeepsItsAddress() throws Exception {
        InstrumentSettings old = open("old");
        operator.ask(new Order.Write(Map.of("relay1_threshold", Value.of(12.3), "relay1_on_delay", Value.of(7))));
        Map<String, Value> values = old.read();
        String saved = SettingsFile.write(device(), operator.description(), values, Instant.EPOCH);
        operator.close();

        InstrumentSettings.Restored restored = open("new").restore(file(saved));

        assertThat(file(saved)).isEqualTo(values);
        assertThat(restored.outcome().isApplied()).isTrue();
        assertThat(cable.writes()).filteredOn(write -> write.startsWith("02")).hasSize(2);
        assertThat(restored.after())
                .containsExactly(new Difference("address", Value.of(2), Value.of(1), Difference.Kind.NEVER_RESTORED));
    }

    @ParameterizedTest
    @CsvSource({
        "relay2_on_delay: 3, rejected/not_writable",
        "relay8_on_delay: 3, rejected/unknown_point",
        "relay1_on_delay: 1000, rejected/out_of_range"
    })
    void oneSettingThatCannotBeWrittenStopsThemAll(String setting, String verdict) throws Exception {
        Map<String, Value> file = file("{model: azhk3122, settings: {relay1_threshold: 5, " + setting + "}}");

        assertThat(open("new").restore(file).outcome().verdict()).isEqualTo(verdict);
        assertThat(cable.writes()).isEmpty();
    }

    @Test
    void aNumberWithMoreDigitsThanTheInstrumentKeepsIsRestoredOnce() throws Exception {
        Map<String, Value> file = file("Model: AZhK-3122\nSettings:\n  Relay1_Threshold: 12,3456789012\n");
        InstrumentSettings settings = open("new");

        assertThat(settings.restore(file).after()).isEmpty();
        assertThat(settings.restore(file).before()).isEmpty();
        assertThat(cable.writes()).hasSize(1);
    }

    @Test
    void aFaultIsNeitherSavedAsAValueNorOverwritten() {
        Description analyzer = device().blueprint().catalogue();
        Map<String, Value> faulty = Map.of("relay1_threshold", Value.fault(Quality.INVALID));

        assertThat(file(SettingsFile.write(device(), analyzer, faulty, Instant.EPOCH)))
                .isEmpty();
        assertThat(Difference.between(analyzer, faulty, Map.of("relay1_threshold", Value.of(1))))
                .extracting(Difference::kind)
                .containsExactly(Difference.Kind.UNREADABLE);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{model: vkg2, settings: {gas_co2: 1}}|expected azhk3122",
                "{model: azhk3122, settings: {relay1_treshold: 1}}|did you mean 'relay1_threshold'",
                "{model: azhk3122, settings: {relay1_threshold: high}}|must be a number",
                "{model: azhk3122}|'settings' is missing"
            })
    void aWrongFileIsRefusedWithItsLine(String yaml, String cause) {
        assertThatThrownBy(() -> file(yaml))
                .isInstanceOf(ConfigException.class)
                .hasMessageContainingAll("saved.yaml:1", cause);
    }

    private InstrumentSettings open(String id) throws IOException, InterruptedException {
        operator = plant.own(Operator.open(
                ConfiguredDevice.read(site, id), false, new Operator.Person(remark -> {}, null, () -> false)));
        return new InstrumentSettings(operator);
    }

    private DeviceConfig device() {
        return ConfiguredDevice.read(site, "new").device();
    }

    private Map<String, Value> file(String yaml) {
        return SettingsFile.read(YamlFile.parse(yaml, Path.of("saved.yaml"), Map.of()), device());
    }
}
