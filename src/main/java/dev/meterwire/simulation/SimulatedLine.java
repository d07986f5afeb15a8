package dev.meterwire.simulation;

import dev.meterwire.device.Simulator;
import dev.meterwire.protocol.RequestParser;
import dev.meterwire.protocol.SerialFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;

/** Simulated instruments that share a wire. */
public final class SimulatedLine {
    private final List<Simulator> instruments;
    private final SerialFormat format;
    private final boolean paced;

    /** @param paced whether to take as long as the wire would, for a medium that is faster than one */
    public SimulatedLine(List<Simulator> instruments, SerialFormat format, boolean paced) {
        this.instruments = List.copyOf(instruments);
        this.format = format;
        this.paced = paced;
    }

    /** Answers requests until the input ends. Blocks. */
    public void serve(InputStream in, OutputStream out) throws IOException {
        RequestParser parser = new RequestParser();
        byte[] buffer = new byte[512];
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            long heardAt = System.nanoTime();
            for (byte[] request : parser.feed(Arrays.copyOf(buffer, count))) {
                Optional<byte[]> reply = answer(request);
                if (reply.isPresent()) {
                    Duration onTheWire = format.timeOf(paced ? request.length + reply.get().length : 0);
                    waitUntil(heardAt + format.frameGap().plus(onTheWire).toNanos());
                    out.write(reply.get());
                }
            }
        }
    }

    private Optional<byte[]> answer(byte[] request) {
        return instruments.stream()
                .flatMap(instrument -> instrument.answer(request).stream())
                .findFirst();
    }

    private static void waitUntil(long moment) {
        while (moment - System.nanoTime() > 0 && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(moment - System.nanoTime());
        }
    }
}
