package dev.meterwire.device;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.PointTables;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.YamlFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The instruments' pages say what the code does. */
class ManualTest {
    private static final Pattern YAML = Pattern.compile("(?s)```yaml\n(.*?)```");

    static List<String> models() {
        return Models.ids();
    }

    @ParameterizedTest
    @CsvSource({"rrg12, '{full_scale: 500 sccm, totalize: true}'", "vsn2, {}", "azhk3122, {}", "vse, {}", "vkg2, {}"})
    void theTablesAreTheDeclarations(String id, String options) throws IOException {
        Section device = YamlFile.parse(options, Path.of("device.yaml"), Map.of());

        PointTables.check(
                page(id), Models.find(id).orElseThrow().configure(1, device).catalogue());
    }

    @ParameterizedTest
    @MethodSource("models")
    void everyOptionIsExplained(String id) throws IOException {
        String text = Files.readString(page(id));

        assertThat(Models.find(id).orElseThrow().options()).allMatch(option -> text.contains("`" + option + "`"));
    }

    @ParameterizedTest
    @MethodSource("models")
    void everyExampleIsADeviceThatTheModelTakes(String id) throws IOException {
        Model model = Models.find(id).orElseThrow();
        List<String> examples = YAML.matcher(Files.readString(page(id)))
                .results()
                .map(found -> found.group(1))
                .toList();

        assertThat(examples).isNotEmpty().allSatisfy(example -> {
            Map<String, String> environment = Map.of("VKG_PASSWORD", "000000000000");
            Section file = YamlFile.parse("devices:\n" + example, Path.of("conf/meterwire.yaml"), environment);
            Section device = file.require("devices").list().get(0).section();
            Set<String> keys = new HashSet<>(model.options());
            keys.addAll(List.of("id", "model", "address", "poll", "writable", "limits"));

            assertThat(device.allow(keys).require("model").text()).isEqualTo(id);
            Access.read(device, model.configure(1, device));
        });
    }

    private static Path page(String id) {
        return Path.of("docs", "instruments", id + ".md");
    }
}
