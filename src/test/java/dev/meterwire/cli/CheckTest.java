package dev.meterwire.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class CheckTest {
    private static final String TOKEN = "hush-0123456789abcdef";
    private static final String LINES =
            "lines: [{id: oil, port: COM3, devices: [{id: well, model: vsn2, address: 1}]}]\n";

    @TempDir
    Path folder;

    @Test
    void itShowsWhereTheConsoleListensButNotItsToken() throws IOException {
        String site = LINES + "http: {listen: '0.0.0.0:8443', token: " + TOKEN + "}";

        assertThat(check(site))
                .contains("Console: 0.0.0.0:8443, without TLS, needs the token")
                .doesNotContain(TOKEN);
        assertThat(check(site, "--json"))
                .contains("\"http\":{\"listen\":\"0.0.0.0:8443\",\"tls\":false,\"token\":true}")
                .doesNotContain(TOKEN);
    }

    @Test
    void itSaysSoWhenThereIsNoConsole() throws IOException {
        assertThat(check(LINES)).contains("Console: none");
        assertThat(check(LINES, "--json")).contains("\"http\":null");
    }

    @Test
    void itNamesEveryMistakeOnceInTheOrderOfTheFile() throws IOException {
        Path file = Files.writeString(folder.resolve("site.yaml"), """
                agent:
                  store_limit: plenty
                  store_sync: 5
                http: {listen: 8080, tokn: a}
                lines:
                  - id: oil
                    port: COM3
                    devices: [{id: well, model: vsn3, address: 1}]
                  - id: gas
                    port: COM4
                    devices: [{id: argon, model: rrg12, address: 1, writable: [flow]}]
                colour: red
                """);
        StringWriter err = new StringWriter();

        assertThat(Main.commandLine().setErr(new PrintWriter(err)).execute("check", "-c", file.toString()))
                .isEqualTo(2);

        assertThat(err.toString()
                        .lines()
                        .map(line -> line.replaceFirst("meterwire: .*site.yaml:(\\d+: \\S+): .*", "$1")))
                .containsExactly(
                        "2: agent.store_limit",
                        "3: agent.store_sync",
                        "4: http.tokn",
                        "8: lines[0].devices[0].model",
                        "11: lines[1].devices[0].writable[0]",
                        "12: colour");
    }

    private String check(String yaml, String... options) throws IOException {
        Path file = Files.writeString(folder.resolve("site.yaml"), yaml);
        StringWriter out = new StringWriter();
        CommandLine command = Main.commandLine().setOut(new PrintWriter(out));

        assertThat(command.execute(Stream.concat(Stream.of("check", "-c", file.toString()), Stream.of(options))
                        .toArray(String[]::new)))
                .isZero();
        return out.toString();
    }
}
