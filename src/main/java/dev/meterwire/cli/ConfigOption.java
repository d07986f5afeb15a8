package dev.meterwire.cli;

import dev.meterwire.config.Config;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The {@code -c FILE} that most commands take. */
final class ConfigOption {
    @Option(
            names = {"-c", "--config"},
            required = true,
            paramLabel = "FILE",
            description = "The configuration, in YAML.")
    private Path file = Path.of("");

    Path file() {
        return file;
    }

    Config read() {
        return Config.read(file);
    }
}
