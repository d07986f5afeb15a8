package dev.meterwire.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GuidesTest {
    @ParameterizedTest
    @ValueSource(strings = {"gas-safety.md", "gas-mixtures.md"})
    void aGuidesConfigurationIsTakenWithoutAWarning(String guide) throws IOException {
        Matcher yaml =
                Pattern.compile("(?s)```yaml\n(.*?)```").matcher(Files.readString(Path.of("docs/guides", guide)));

        assertThat(yaml.find()).isTrue();
        assertThat(VirtualPlant.parse(yaml.group(1)).warnings()).isEmpty();
    }
}
