package dev.meterwire.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.line.DeviceConfig;
import dev.meterwire.testing.Program;
import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.YamlFile;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigTest {
    private static final String SITE = """
            agent:
              id: plant1
            brokers:
              - url: mqtt://broker.example
                username: edge
                password: 0012  # пароль шлюза
            lines:
              - id: gas
                port: /dev/ttyUSB0
                devices:
                  - id: argon
                    model: rrg12
                    address: 10
                    poll: 500ms
            """;

    @TempDir
    Path folder;

    private Config read(String text) throws IOException {
        return read(text.getBytes(UTF_8));
    }

    private Config read(byte[] bytes) throws IOException {
        Path file = Files.write(folder.resolve("site.yaml"), bytes);
        return ConfigReader.read(YamlFile.read(file, Map.of("SECRET", "from the environment")), file);
    }

    private static void assertIsTheSite(Config config) {
        DeviceConfig device = config.lines().get(0).devices().get(0);
        assertThat(List.of(config.agent(), device.model().id(), device.address(), device.poll(), password(config)))
                .containsExactly("plant1", "rrg12", 10, Duration.ofMillis(500), "0012");
    }

    private static String password(Config config) {
        return config.brokers().get(0).login().password().reveal();
    }

    @Test
    void theExamplesAreValidAndNeedNoWarning() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("conf"))) {
            assertThat(files.filter(file -> file.toString().endsWith(".yaml")).toList())
                    .hasSizeGreaterThanOrEqualTo(2)
                    .allSatisfy(file -> assertThat(ConfigReader.read(YamlFile.read(file, Map.of()), file)
                                    .warnings())
                            .isEmpty());
        }
    }

    @Test
    void defaultsComeFromTheModelsAndNothingIsWritable() throws IOException {
        Config config = read(SITE);
        Config mixed = read(
                SITE + "      - {id: oil, model: vsn2, address: 1}\n      - {id: water, model: vse, address: 1}\n");

        assertThat(config.lines().get(0).format()).hasToString("19200 8N1");
        assertThat(mixed.lines().get(0).format()).hasToString("9600 8N2");
        assertThat(config.lines().get(0).devices().get(0).access().writable()).isEmpty();
        assertThat(config.store().folder()).isEqualTo(folder.resolve("data"));
        assertThat(config.embedded()).isNull();
        assertThat(read(SITE.replaceAll("(?s)brokers:.*lines:", "lines:"))
                        .embedded()
                        .listen())
                .hasToString("127.0.0.1:1883");
        assertThat(config.toString()).doesNotContain("0012", "=edge");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false", "windows-1251, false"})
    void anyEncodingAnEditorSavesReadsAlike(String charset, boolean mark) throws IOException {
        String text = (mark ? "\uFEFF" : "") + SITE.replace("rrg12", "РРГ-12").replace("\n", "\r\n");

        assertIsTheSite(read(text.getBytes(Charset.forName(charset))));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "rrg12 | RRG-12",
                "model | Model",
                "500ms | 0,5s",
                "500ms | 0.5 S",
                "address: 10 | address: 010",
                "address: 10 | address: 0x0A",
                "poll: 500ms | <<: {poll: 500ms}"
            })
    void whatPeopleTypeReadsAlike(String clean, String typed) throws IOException {
        assertIsTheSite(read(SITE.replace(clean, typed)));
    }

    @Test
    void aSecretComesFromTheEnvironmentOrAFile() throws IOException {
        Files.write(folder.resolve("secret.txt"), "\uFEFF from a file\r\n".getBytes(StandardCharsets.UTF_16LE));

        assertThat(password(read(SITE.replace("0012", "${SECRET}")))).isEqualTo("from the environment");
        assertThat(password(read(SITE.replace("0012", "a$${SECRET}")))).isEqualTo("a${SECRET}");
        assertThat(password(read(SITE.replace("password: 0012", "password_file: secret.txt"))))
                .isEqualTo(" from a file");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "poll: 500ms | pol: 1s | 14: lines[0].devices[0].pol: unknown key; did you mean 'poll'?",
                "model: | modle: | 12: lines[0].devices[0].modle: unknown key; did you mean 'model'?",
                "rrg12 | rrg21 | 12: lines[0].devices[0].model: unknown model 'rrg21'; did you mean 'rrg12'?",
                "500ms | 500 | 14: lines[0].devices[0].poll: expected a time with its unit, like 200ms, 30s or 5m, not '500'",
                "address: 10 | address: 256 | 13: lines[0].devices[0].address: expected a whole number from 1 to 255, not '256'",
                "id: argon | id: a/b | 11: lines[0].devices[0].id: expected an id that is safe in a topic",
                "id: gas | id: gas~    baud: 4800 | 9: lines[0].baud: rrg12 cannot work with 4800; it has 9600, 19200, 38400",
                "id: gas | id: gas~    parity: even | 9: lines[0].parity: rrg12 cannot work with even; it has none",
                "500ms | 1s~      - {id: neon, model: vsn2, address: 10} | 15: lines[0].devices[1].address: two devices on this line have the address 10; each needs its own (the first is on line 13)",
                "500ms | 1s~      - {id: argon, model: vsn2, address: 1} | 15: lines[0].devices[1].id: two devices have the id 'argon'",
                "500ms | 1s~      - {id: inlet, model: vkg2, address: 0} | 15: lines[0].devices[1].address: address 0 reaches every instrument",
                "500ms | 1s~  - {id: b, port: ttyUSB0, devices: []} | 15: lines[1].port: two lines use the port ttyUSB0",
                "500ms | 1s~        poll: 2s | 15: lines[0].devices[0].poll: duplicate key; it already stands on line 14",
                "500ms | 1s~\ttimeout: 2s | 15: a tab stands here",
                "500ms | 1s~        writable: [setpont] | 15: lines[0].devices[0].writable[0]: 'setpont' cannot be written on this device; did you mean 'setpoint'?",
                "500ms | 1s~        writable: [set_address] | 15: lines[0].devices[0].writable[0]: set_address is offered on the command line only",
                "500ms | 1s~        limits: {setpoint: {max: 131}} | 15: lines[0].devices[0].limits.setpoint.max: setpoint must be 0 to 130 %, not 131",
                "500ms | 1s~        limits: {gate: [open]} | 15: lines[0].devices[0].limits.gate: 'closed' makes the process safe",
                "500ms | 1s~        failsafe: {after: 1s, set: {gate: shut}} | 15: lines[0].devices[0].failsafe.set.gate: gate must be one of open, closed, regulate",
                "500ms | 1s~        full_scale: 5 sccm~        failsafe: {after: 1s, set: {setpoint: 0, setpoint_rate: 0}} | 16: lines[0].devices[0].failsafe.set: give either setpoint or setpoint_rate",
                "500ms | 1s~        report: {deadband: {flw: 1}} | 15: lines[0].devices[0].report.deadband.flw: no number in a reading has this name; did you mean 'flow'?",
                "0012 | ${UNSET} | 6: brokers[0].password: the environment variable UNSET is not set",
                "lines: | embedded_broker: {listen: 0.0.0.0}~lines: | 7: embedded_broker.listen: anyone who reaches this address could command",
                "username: edge | username: edge~    tls: {} | 4: brokers[0].url: the 'tls' settings need an mqtts:// URL",
            })
    void anErrorNamesFileLineAndKeyAndSaysWhatIsRight(String right, String wrong, String message) {
        assertThatThrownBy(() -> read(SITE.replace(right, wrong.replace('~', '\n'))))
                .isInstanceOf(ConfigException.class)
                .hasMessageStartingWith(folder.resolve("site.yaml") + ":" + message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "password: *hunter2",
                "password: @hunter2",
                "password: \"\\hunter2\"",
                "password:hunter2: x",
                "password: [hunter2]",
                "password: a: hunter2",
                "password: !hunter2",
                "password: &hunter2",
                "password: #hunter2"
            })
    void aPasswordThatYamlWouldMangleIsAnErrorThatDoesNotShowIt(String line) {
        assertThatThrownBy(() -> read(SITE.replace("password: 0012", line)))
                .isInstanceOf(ConfigException.class)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void aPasswordInTheUrlIsRefusedAndNotShown() {
        assertThatThrownBy(() -> read(SITE.replace("//", "//edge:hunter2@")))
                .hasMessageContaining("not in the URL")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void aFailsafeBehindALocalBrokerAndAnOverbookedLineDrawWarnings() throws IOException {
        String guarded = SITE + "        failsafe: {after: 30s, set: {gate: closed}}\n";

        assertThat(read(guarded).warnings()).isEmpty();
        assertThat(read(guarded.replace("broker.example", "localhost")).warnings())
                .singleElement()
                .asString()
                .contains("failsafe of argon will never fire");
        assertThat(read(SITE.replace("500ms", "50ms")).warnings())
                .singleElement()
                .asString()
                .contains("122 % of the line");
    }

    @Test
    void aFingerprintFollowsValuesAndFilesButNotCommentsOrOrder() throws IOException {
        String site = SITE.replace("password: 0012", "password_file: secret.txt");
        Files.writeString(folder.resolve("secret.txt"), "one");
        Config first = read(site);
        Files.writeString(folder.resolve("secret.txt"), "two");
        Config second = read("# a comment\n" + site.replace("poll: 500ms", "poll:  500ms  # another"));

        assertThat(second.lines().get(0).fingerprint())
                .isEqualTo(first.lines().get(0).fingerprint());
        assertThat(second.brokers().get(0).fingerprint())
                .isNotEqualTo(first.brokers().get(0).fingerprint());
    }

    @Test
    void pastItsLimitsAFileIsRefusedUnderASmallHeap() throws IOException {
        StringBuilder laughs = new StringBuilder("a0: &a0 [x, x, x, x, x, x, x, x, x]\n");
        IntStream.range(1, 12)
                .forEach(level ->
                        laughs.append("a%d: &a%1$d [%s]\n".formatted(level, ("*a" + (level - 1) + ", ").repeat(9))));
        Map<String, String> refusals = Map.of(
                "#".repeat(2_000_000),
                "larger than the limit",
                "a: " + "[".repeat(500_000),
                "nested deeper",
                "a: [" + "0,".repeat(500_000) + "]",
                "more keys and values",
                laughs.toString(),
                "aliases expand");

        for (Map.Entry<String, String> refusal : refusals.entrySet()) {
            Path file = Files.writeString(folder.resolve("big.yaml"), refusal.getKey());
            Program check = Program.meterwire(folder, List.of("-Xmx48m"), "check", "-c", file.toString());

            assertThat(check.exitStatus()).as(check.err()).isEqualTo(2);
            assertThat(check.err()).contains(refusal.getValue()).hasLineCount(1);
        }
    }

    @Property(seed = "1", tries = 1500)
    void noTypingMistakeGivesAnythingButAConfigurationOrAnErrorWithTheFilesName(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder text = new StringBuilder(
                SITE + "        limits: {setpoint: {max: 80}}\n        report: {deadband: {flow: 1}}\n");
        String symbols = " \t\n:-[]{},#&*!|>'\"%@?$0\0\u0085я\\";
        for (int edits = random.nextInt(3); edits >= 0; edits--) {
            int at = random.nextInt(text.length());
            text.replace(
                    at,
                    at + random.nextInt(3),
                    random.nextBoolean() ? "" : String.valueOf(symbols.charAt(random.nextInt(symbols.length()))));
        }
        Path file = Path.of("site.yaml");

        try {
            assertThat(ConfigReader.read(YamlFile.parse(text.toString(), file, Map.of()), file)
                            .lines())
                    .isNotEmpty();
        } catch (ConfigException refused) {
            assertThat(refused).hasMessageStartingWith("site.yaml:");
        }
    }
}
