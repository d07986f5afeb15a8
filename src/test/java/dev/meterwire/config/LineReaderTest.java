package dev.meterwire.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.line.LineConfig;
import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.YamlFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LineReaderTest {
    private static List<LineConfig> read(String lines) {
        Path file = Path.of("site.yaml");
        String yaml = ("lines: [" + lines + "]")
                .replace("OIL", "id: oil, model: vsn2, address: 1")
                .replace("GAS", "id: gas, model: rrg12, address: 2");
        return ConfigReader.read(YamlFile.parse(yaml, file, Map.of()), file).lines();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "{id: a, port: COM1, devices: {OIL, framing: tcp}} | Modbus TCP needs a line whose port is tcp://",
                "{id: a, port: 'tcp://h:1', devices: [{OIL, framing: tcp}, {GAS}]} | so this one needs it too",
                "{id: a, port: 'tcp://h:1', devices: {id: w, model: vse, address: 1, framing: tcp}} | vse does not speak Modbus",
                "{id: a, port: COM1, devices: {OIL, framing: ascii}} | vsn2 does not speak Modbus ASCII",
                "{id: a, port: 'tcp://h:1', devices: {id: w, model: vsn2, address: 0}} | from 1 to 247",
                "{id: a, port: COM1, data_bits: 7, devices: {OIL}} | every device needs 'framing: ascii'",
                "{id: a, port: COM1, devices: {OIL, baud: 19200}} | vsn2 cannot work with 19200",
                "{id: a, port: 'tcp://h:1', devices: {OIL, baud: 2400}} | needs a serial port or rfc2217://",
                "{id: a, port: 'tcp://h:1', greeting: x, devices: {OIL}} | this is for a modem that calls in",
                "{id: a, port: 'listen://h:0', devices: {OIL}} | listen://HOST:PORT",
                "{id: a, port: 'listen://h:1', allow: [], devices: {OIL}} | list at least one address",
                "{id: a, port: 'listen://h:1', allow: modems, devices: {OIL}} | a range like 10.8.0.0/16",
                "{id: a, port: 'listen://h:1', greeting: x, devices: {OIL}}, {id: b, port: 'listen://h:1', devices: {GAS}} | each needs a 'greeting'",
                "{id: a, port: 'listen://h:1', greeting: xy, devices: {OIL}}, {id: b, port: 'listen://h:1', greeting: 78 79, devices: {GAS}} | have this greeting",
                "{id: a, port: 'tcp://h:1', devices: {OIL}}, {id: b, port: 'rfc2217://H:1', devices: {GAS}} | two lines use the port"
            })
    void aLineThatCannotWorkIsRefusedWithItsCause(String lines, String cause) {
        assertThatThrownBy(() -> read(lines))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void oneMistakeHidesNoOther() {
        assertThatThrownBy(
                        () -> read(
                                "{id: a, port: COM1, devices: {OIL}}, {id: a, port: COM1, colour: red, devices: [{GAS}, {id: b, model: vsn2, address: 2}, {id: oil, model: rrg12, address: 0, writable: [flow]}]}"))
                .hasMessageContainingAll(
                        "two lines have the id",
                        "two lines use the port",
                        "unknown key",
                        "have the address 2",
                        "two devices have the id",
                        "from 1 to 255",
                        "cannot be written");
    }

    @Test
    void defaultsSuitTheKindOfPort() {
        List<LineConfig> lines = read(
                "{id: a, port: 'tcp://h:502', devices: {GAS, framing: tcp}}, {id: b, port: 'listen://h:1', greeting: 012345678901234, devices: {OIL}}");

        assertThat(lines.get(0).silence()).isZero();
        assertThat(lines.get(1).devices().get(0).timeout()).isEqualTo(Duration.ofMillis(5300));
        assertThat(lines.get(1).port().wireName()).isEqualTo("listen://h:1 012345678901234");
    }
}
