package dev.meterwire.testing;

import static dev.meterwire.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.cli.Main;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** A process that a test started, with its two outputs in files. */
public final class Program implements AutoCloseable {
    private static final int LINES_REPORTED = 200;

    private final Process process;
    private final Path out;
    private final Path err;

    public Program(Path folder, Map<String, String> environment, List<String> command) throws IOException {
        out = Files.createTempFile(folder, "out", ".txt");
        err = Files.createTempFile(folder, "err", ".txt");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().putAll(environment);
        process = builder.start();
    }

    public static Program start(Path folder, String... command) throws IOException {
        return new Program(folder, Map.of(), List.of(command));
    }

    /** The product, in a JVM of its own. */
    public static Program meterwire(Path folder, String... arguments) throws IOException {
        return meterwire(folder, List.of(), arguments);
    }

    public static Program meterwire(Path folder, List<String> jvmFlags, String... arguments) throws IOException {
        return new Program(folder, Map.of(), meterwireCommand(jvmFlags, arguments));
    }

    public static List<String> meterwireCommand(List<String> jvmFlags, String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-Xmx64m",
                "-cp",
                System.getProperty("java.class.path")));
        command.addAll(jvmFlags);
        command.add(Main.class.getName());
        command.addAll(List.of(arguments));
        return command;
    }

    public long pid() {
        return process.pid();
    }

    public String out() {
        return read(out);
    }

    public String err() {
        return read(err);
    }

    /** Waits for the pattern on standard output, and returns its first group. */
    public String awaitOut(String regex) {
        return awaitMatch(this::out, regex);
    }

    public String awaitErr(String regex) {
        return awaitMatch(this::err, regex);
    }

    /** Sends a signal by name, such as HUP. */
    public void signal(String name) throws IOException {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + name + " " + pid())
                        .start()
                        .onExit()
                        .join()
                        .exitValue())
                .isZero();
    }

    /** Waits for it to end, and returns its exit status. */
    public int exitStatus() {
        return process.onExit().join().exitValue();
    }

    /** SIGTERM. */
    public int stop() {
        process.destroy();
        return exitStatus();
    }

    /** SIGKILL. */
    public void kill() {
        process.destroyForcibly();
        exitStatus();
    }

    @Override
    public void close() {
        kill();
        // For the test's report, since its folder is about to go.
        err().lines().limit(LINES_REPORTED).forEach(System.err::println);
    }

    private String awaitMatch(Supplier<String> output, String regex) {
        Pattern pattern = Pattern.compile(regex);
        eventually()
                .untilAsserted(() -> assertThat(output.get()).as("%s", err()).containsPattern(pattern));
        return pattern.matcher(output.get())
                .results()
                .findFirst()
                .map(match -> match.group(Math.min(1, match.groupCount())))
                .orElseThrow();
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
