package dev.meterwire.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code -o FILE} and {@code --overwrite} of the commands whose result is a whole file. */
final class OutputOption {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write to this file, not to standard output.")
    private @Nullable Path file;

    @Option(names = "--overwrite", description = "Replace the file if it exists.")
    private boolean overwrite;

    private @Nullable OutputFile claimed;

    Optional<Path> file() {
        return Optional.ofNullable(file);
    }

    /** Checks that the file can be written. Call it before the work. */
    void claim() {
        claimed = file == null ? null : OutputFile.claim(file, overwrite);
    }

    /** Writes the claimed file, or else prints the content, which must then be UTF-8. */
    void deliver(byte[] content, Output output) throws IOException {
        if (claimed != null) {
            claimed.write(content);
        } else {
            output.print(new String(content, UTF_8));
        }
    }
}
