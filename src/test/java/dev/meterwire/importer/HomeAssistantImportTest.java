package dev.meterwire.importer;

import static dev.meterwire.importer.TableImportTest.imported;
import static dev.meterwire.importer.TableImportTest.points;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.yaml.ConfigException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class HomeAssistantImportTest {
    private static final String CONFIGURATION = """
            automation: !include automations.yaml
            modbus:
              - name: cellar
                type: tcp
                host: !secret gateway
                message_wait_milliseconds: 30
                sensors:
                  - name: Room temperature
                    slave: 2
                    address: 0x10
                    input_type: input
                    scale: 0.1
                    unit_of_measurement: °C
                    nan_value: 0x7FFF
                  - name: Energy
                    slave: 2
                    address: 20
                    data_type: uint32
                    swap: word
                    state_class: total_increasing
                    slave_count: 1
                  - {name: Packed, slave: 2, address: 30, data_type: custom, structure: ">2f"}
                  - {name: Elsewhere, slave: 3, address: 1, data_type: string, count: 4}
                binary_sensors:
                  - {name: Door, device_address: 2, address: 5, input_type: discrete_input}
                switches:
                  - {name: Pump, slave: 2, address: 7, write_type: coil, verify: {address: 8}}
                  - {name: Mode, slave: 2, address: 9, command_on: 170, command_off: 85}
            """;

    @Test
    void theFirstDeviceBecomesAProfileWithHomeAssistantsDefaults() throws IOException {
        ProfileImport profile = imported(CONFIGURATION);

        assertThat(points(profile))
                .containsExactly(
                        "room_temperature: {input: 16, type: int16, scale: 0.1, unit: \"°C\", sentinels: {invalid: 0x7FFF}}",
                        "energy: {holding: 20, type: uint32, byte_order: CDAB, counter: true}",
                        "energy_1: {holding: 22, type: uint32, byte_order: CDAB, counter: true}",
                        "door: {discrete: 5}",
                        "pump: {coil: 7, writable: true, read_from: {coil: 8}}",
                        "mode: {holding: 9, choices: {\"off\": 85, \"on\": 170}, writable: true}");
        assertThat(profile.yaml())
                .contains("pause: 30ms", "line 22 'Packed'", "line 23 'Elsewhere'", "--unit 'cellar/3'");
    }

    @Test
    void anotherDeviceCanBeChosenFromAFileThatHoldsOnlyTheHubs() throws IOException {
        byte[] hubs = CONFIGURATION
                .substring(CONFIGURATION.indexOf("  - name"))
                .stripIndent()
                .getBytes(UTF_8);

        assertThat(points(imported(hubs, new ImportOptions(null, null, null, "3"))))
                .containsExactly("elsewhere: {holding: 1, type: string, length: 4}");
    }

    @Property(seed = "1", tries = 100)
    void anyValueGivesAValidProfileOrAClearError(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        List<String> values =
                List.of("", "-1", "70000", "0", "x", "[1, 2]", "{a: b}", "!secret x", "'${X}'", "float16");
        List<String> lines = new ArrayList<>(CONFIGURATION.lines().toList());
        int at = random.nextInt(lines.size());
        lines.set(
                at,
                lines.get(at)
                        .replaceFirst(
                                ": [^,}]+",
                                ": " + values.get(random.nextInt(values.size())).replace("$", "\\$")));

        try {
            assertThat(imported(String.join("\n", lines)).points()).isPositive();
        } catch (ConfigException refused) {
            assertThat(refused).hasMessageContaining("table");
        }
    }
}
