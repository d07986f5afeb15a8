package dev.meterwire.shipping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs shell commands to their end, in one folder. */
record Shell(Path folder) {
    /** The project's own folder. */
    static final Path PROJECT = Path.of("").toAbsolutePath();

    /** Returns the standard output, and fails unless the command succeeds. Its arguments are $1, $2 and so on. */
    String run(String script, Object... arguments) throws IOException {
        try (Program program = start(script, arguments)) {
            assertThat(program.exitStatus())
                    .as("%s%n%s%s", script, program.out(), program.err())
                    .isZero();
            return program.out().strip();
        }
    }

    Program start(String script, Object... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of("sh", "-ec", script, "sh"));
        Stream.of(arguments).map(String::valueOf).forEach(command::add);
        return new Program(folder, Map.of(), command);
    }
}
