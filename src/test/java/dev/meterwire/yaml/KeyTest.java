package dev.meterwire.yaml;

import static dev.meterwire.yaml.ValueType.duration;
import static dev.meterwire.yaml.ValueType.integer;
import static dev.meterwire.yaml.ValueType.listOf;
import static dev.meterwire.yaml.ValueType.section;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.meterwire.runtime.Secret;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class KeyTest {
    private static final Key<Integer> ADDRESS =
            Key.of("address", integer(1, 9), "Where.").required();
    private static final Key<Duration> POLL =
            Key.of("poll", duration("0ms", "1h"), "How often.").orElse("1s");
    private static final Key<Secret> PASSWORD = Key.secret("password", "Hush.");
    private static final Key<List<Section>> DEVICES =
            Key.of("devices", listOf(section(ADDRESS, POLL, PASSWORD)), "Which.");

    @Test
    void aKeyGivesItsValueOrItsDefault() {
        Section device = parse("{address: 0x7, poll: , password: 007}");

        assertThat(ADDRESS.get(device)).isEqualTo(7);
        assertThat(POLL.find(device)).isEmpty();
        assertThat(POLL.get(device)).isEqualTo(Duration.ofSeconds(1));
        assertThat(PASSWORD.get(device).reveal()).isEqualTo("007");
        assertThat(DEVICES.get(device)).isEmpty();
    }

    @Test
    void mistakesThatTheReaderDidNotReachAreFoundToo() {
        assertThat(mistakes("""
                devices:
                  - {adress: 1}
                  - {poll: 2h}
                  - {address: 1, password: hush, password_file: hush}
                """))
                .containsExactly(
                        "f:2: devices[0].adress: unknown key; did you mean 'address'?",
                        "f:3: devices[1]: 'address' is missing",
                        "f:3: devices[1].poll: expected a time from 0ms to 1h, not '2h'",
                        "f:4: devices[2].password_file: give either password or password_file, not both");
    }

    @Test
    void aFloodOfMistakesIsCutShort() {
        assertThat(mistakes("devices:\n" + "  - {address: 0}\n".repeat(150)))
                .hasSize(101)
                .endsWith("and 50 more mistakes");
    }

    private static List<String> mistakes(String yaml) {
        return catchThrowableOfType(
                        ConfigException.class,
                        () -> Mistakes.inFile(
                                parse(yaml),
                                section(DEVICES),
                                file -> ADDRESS.get(
                                        DEVICES.node(file).list().get(0).section())))
                .messages();
    }

    private static Section parse(String yaml) {
        return YamlFile.parse(yaml, Path.of("f"), Map.of());
    }
}
