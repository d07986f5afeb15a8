package dev.meterwire.shipping;

import static dev.meterwire.shipping.Shell.PROJECT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.Matches;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Follows the guide "Adding an instrument", with its own code and commands. */
@EnabledOnOs(OS.LINUX)
class PluginIT {
    private static final String SETTINGS = "export METERWIRE=$PWD/home JAVA_HOME=$1 PATH=$PWD/home:$1/bin:$PATH\n";

    @TempDir
    Path folder;

    @Test
    void theGuidesDriverIsBuiltAgainstTheJarAndReadsItsInstrument() throws IOException {
        String guide = Files.readString(PROJECT.resolve("docs/guides/adding-an-instrument.md"));
        for (String name : Matches.of("Save this as `(\\w+\\.java)`", guide)) {
            Files.writeString(
                    folder.resolve(name),
                    Matches.of("(?s)`" + name + "`:\n\n```java\n(.*?)```", guide)
                            .iterator()
                            .next());
        }
        Shell shell = new Shell(folder);
        String java = System.getProperty("java.home");
        shell.run(
                "mkdir -p home/plugins; cd \"$1\"/target; cp meterwire meterwire.jar jvm.options \"$2\"/home",
                PROJECT,
                folder);
        shell.run(SETTINGS + Matches.of("(?s)```sh\n(.*?)```", guide).iterator().next(), java);

        try (Program simulator = shell.start(SETTINGS + "exec meterwire simulate thermostat", java)) {
            simulator.awaitOut("model: thermostat.*\n");
            Files.writeString(folder.resolve("site.yaml"), simulator.out());

            assertThat(shell.run(SETTINGS + "meterwire read -c site.yaml thermostat-1", java))
                    .containsPattern("temperature +21.5 +°C");
            assertThat(shell.run(SETTINGS + "meterwire write -c site.yaml thermostat-1 target=55", java))
                    .startsWith("applied: target is 55");
        }

        shell.run(SETTINGS + """
                echo example.Absent > classes/META-INF/services/dev.meterwire.device.Model
                jar --create --file home/plugins/broken.jar -C classes META-INF
                """, java);
        assertThat(shell.run(SETTINGS + "meterwire schema 2>&1", java))
                .contains("max_target", "a plugin is left out", "example.Absent");
    }
}
