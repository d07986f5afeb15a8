package dev.meterwire.testing;

import static dev.meterwire.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real Mosquitto on a free loopback port, set up as our example is, but forgetful. Only for tests tagged "interop". */
public final class Mosquitto implements AutoCloseable {
    private static final Path EXAMPLE = Path.of("conf/mosquitto/meterwire.conf");

    private final Path folder;
    private final Path config;
    private final int port = Ports.free();
    private Program program;

    public Mosquitto(Path folder) throws IOException {
        this(folder, "");
    }

    /** @param settings more lines for its configuration; they follow those of the anonymous listener */
    public Mosquitto(Path folder, String settings) throws IOException {
        this.folder = folder;
        this.config = Files.writeString(Files.createTempFile(folder, "mosquitto", ".conf"), """
                per_listener_settings true
                user %s
                %s
                persistence false
                listener %d 127.0.0.1
                allow_anonymous true
                %s
                """.formatted(
                        System.getProperty("user.name"), Files.readString(EXAMPLE), port, settings));
        start();
    }

    public int port() {
        return port;
    }

    public String log() {
        return program.err();
    }

    public void start() throws IOException {
        String binary = Files.exists(Path.of("/usr/sbin/mosquitto")) ? "/usr/sbin/mosquitto" : "mosquitto";
        program = Program.start(folder, binary, "-c", config.toString());
        eventually().until(() -> Ports.isListening(port));
    }

    /** Has it read its access rules again. */
    public void reload() throws IOException {
        program.signal("HUP");
    }

    /** Stops it cleanly, so that it saves what it was told to. */
    public void stop() {
        program.stop();
    }

    @Override
    public void close() {
        program.kill();
    }
}
