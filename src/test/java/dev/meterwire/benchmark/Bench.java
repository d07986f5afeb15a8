package dev.meterwire.benchmark;

import static dev.meterwire.testing.Eventually.eventually;

import dev.meterwire.device.Models;
import dev.meterwire.device.Simulator;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.simulation.SimulatedLine;
import dev.meterwire.testing.Folders;
import dev.meterwire.testing.Program;
import dev.meterwire.testing.Pty;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** One case's site: paced simulators on pseudo-terminals, a {@link Sink}, and the packaged agent with its default flags. */
final class Bench implements AutoCloseable {
    final Path folder = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "benchmark");
    final Sink sink = new Sink();
    /** When a reply was last handed to a port, and when a write last arrived. */
    final AtomicLong repliedAt = new AtomicLong();

    final AtomicLong writtenAt = new AtomicLong();

    private final List<Pty> ports = new ArrayList<>();
    private final StringBuilder lines = new StringBuilder();
    private Program agent;

    Bench() throws IOException {}

    /** Adds a line of one model, whose devices are named like "d0-1". */
    void line(String model, int devices, SerialFormat format, String poll) throws IOException {
        int number = ports.size();
        Path port = folder.resolve("port" + number);
        Pty pty = new Pty(port);
        ports.add(pty);
        lines.append("  - {id: l%d, port: '%s', baud: %d, devices: [\n".formatted(number, port, format.baud()));
        List<Simulator> simulators = new ArrayList<>(List.of(this::noteWrite));
        for (int address = 1; address <= devices; address++) {
            simulators.add(Models.find(model)
                    .orElseThrow()
                    .simulator(address, InstantSource.system())
                    .orElseThrow());
            lines.append("      {id: d%d-%d, model: %s, address: %2$d, poll: %s, writable: true},\n"
                    .formatted(number, address, model, poll));
        }
        lines.append("    ]}\n");
        Thread thread = new Thread(() -> serve(new SimulatedLine(simulators, format, true), pty));
        thread.setDaemon(true);
        thread.start();
    }

    /** Adds a line that is given as a YAML flow mapping. */
    void lineAsWritten(String line) {
        lines.append("  - ").append(line).append('\n');
    }

    /** Starts the agent, and waits for its first telemetry. */
    Usage start(String brokerKeys) throws IOException {
        Path config = Files.writeString(
                folder.resolve("site.yaml"),
                "agent: {id: bench}\nbrokers: [{url: 'mqtt://127.0.0.1:%d', %s}]\nlines:\n%s"
                        .formatted(sink.port(), brokerKeys, lines));
        agent = Program.start(
                folder, Path.of("target/meterwire").toAbsolutePath().toString(), "run", "-c", config.toString());
        eventually().until(() -> sink.telemetry() > 0);
        return new Usage(agent.pid());
    }

    /** Readings a second over that time. */
    double rate(Duration time) {
        long before = sink.telemetry();
        long began = System.nanoTime();
        pass(time);
        return (sink.telemetry() - before) * 1e9 / (System.nanoTime() - began);
    }

    long storeBytes() {
        return Stream.of("store.db", "store.db-wal")
                .mapToLong(name -> folder.resolve("data").resolve(name).toFile().length())
                .sum();
    }

    static void pass(Duration time) {
        for (long end = System.nanoTime() + time.toNanos(); System.nanoTime() < end; ) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }

    @Override
    public void close() throws IOException {
        if (agent != null) {
            agent.kill();
            agent.err()
                    .lines()
                    .filter(line -> !line.contains(" INFO "))
                    .limit(3)
                    .forEach(System.err::println);
        }
        sink.close();
        for (Pty port : ports) {
            port.close();
        }
        Folders.delete(folder);
    }

    private Optional<byte[]> noteWrite(byte[] request) {
        if (request[1] == 0x06) {
            writtenAt.set(System.nanoTime());
        }
        return Optional.empty();
    }

    private void serve(SimulatedLine line, Pty pty) {
        try {
            line.serve(pty.input(), new FilterOutputStream(pty.output()) {
                @Override
                public void write(byte[] reply, int offset, int length) throws IOException {
                    repliedAt.set(System.nanoTime());
                    out.write(reply, offset, length);
                }
            });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
