package dev.meterwire.testing;

import dev.meterwire.device.Simulator;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.simulation.SimulatedLine;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BiFunction;

/** Simulated instruments on a pseudo-terminal, with an adapter that can be unplugged and a wire that can spoil replies. */
public final class Cable implements AutoCloseable {
    private final Path port;
    private final List<Simulator> instruments;
    private final ConcurrentLinkedQueue<byte[]> requests = new ConcurrentLinkedQueue<>();
    private volatile BiFunction<byte[], byte[], byte[]> wire = (request, reply) -> reply;
    private volatile Pty pty;

    public Cable(Path port, Simulator... instruments) throws IOException {
        this.port = port;
        this.instruments = List.of(instruments);
        plug();
    }

    public Path port() {
        return port;
    }

    /** The speed that the other end has set. */
    public int baud() {
        return pty.baud();
    }

    /** Decides what is sent back, from a request and its reply, which is empty if no instrument answered. */
    public void spoil(BiFunction<byte[], byte[], byte[]> fault) {
        wire = fault;
    }

    public void mend() {
        spoil((request, reply) -> reply);
    }

    public List<byte[]> requests() {
        return List.copyOf(requests);
    }

    /** In hex, the Modbus requests that write coils or registers. */
    public List<String> writes() {
        return requests.stream()
                .filter(request -> Set.of(5, 6, 15, 16).contains((int) request[1]))
                .map(Bytes::hex)
                .toList();
    }

    public void plug() throws IOException {
        Pty plugged = new Pty(port);
        pty = plugged;
        SimulatedLine line =
                new SimulatedLine(List.of(this::answer), new SerialFormat(115_200, SerialFormat.Parity.NONE, 1), false);
        Thread thread = new Thread(
                () -> {
                    try {
                        line.serve(plugged.input(), plugged.output());
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                "cable");
        thread.setDaemon(true);
        thread.start();
    }

    public void unplug() throws IOException {
        pty.close();
    }

    @Override
    public void close() throws IOException {
        unplug();
    }

    private Optional<byte[]> answer(byte[] request) {
        requests.add(request);
        byte[] reply = instruments.stream()
                .flatMap(instrument -> instrument.answer(request).stream())
                .findFirst()
                .orElse(new byte[0]);
        return Optional.of(wire.apply(request, reply)).filter(bytes -> bytes.length > 0);
    }
}
