package dev.meterwire.testing;

import dev.meterwire.device.Simulator;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusFrame;
import dev.meterwire.runtime.Daemons;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;

/** A Modbus TCP gateway on loopback, in front of simulated instruments. For a unit that is silent it gives exception 0Bh. */
public final class ModbusTcpServer implements AutoCloseable {
    private final ServerSocket server = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
    private final List<Simulator> instruments;
    private final AtomicInteger connections = new AtomicInteger();
    private volatile UnaryOperator<byte[]> network = reply -> reply;

    public ModbusTcpServer(Simulator... instruments) throws IOException {
        this.instruments = List.of(instruments);
        Daemons.start("modbus-tcp", this::accept);
    }

    public String url() {
        return "tcp://127.0.0.1:" + server.getLocalPort();
    }

    public int connections() {
        return connections.get();
    }

    /** Decides what is sent in each reply's place. */
    public void spoil(UnaryOperator<byte[]> fault) {
        network = fault;
    }

    @Override
    public void close() throws IOException {
        server.close();
    }

    private void accept() {
        while (!server.isClosed()) {
            try (Socket client = server.accept()) {
                connections.incrementAndGet();
                client.setTcpNoDelay(true);
                serve(new DataInputStream(new BufferedInputStream(client.getInputStream())), client.getOutputStream());
            } catch (IOException gone) {
                // The next client is served.
            }
        }
    }

    /** Hangs up on anything that is not Modbus TCP, as most servers do. */
    private void serve(DataInputStream in, OutputStream out) throws IOException {
        while (true) {
            int transaction = in.readUnsignedShort();
            if (in.readUnsignedShort() != 0) {
                return;
            }
            byte[] message = new byte[in.readUnsignedShort()];
            in.readFully(message);
            byte[] request = Framing.RTU.encode(
                    new ModbusFrame(message[0] & 0xFF, message[1], Arrays.copyOfRange(message, 2, message.length)));
            byte[] reply = instruments.stream()
                    .flatMap(instrument -> instrument.answer(request).stream())
                    .map(frame -> Arrays.copyOf(frame, frame.length - 2))
                    .findFirst()
                    .orElse(new byte[] {message[0], (byte) (message[1] | ModbusFrame.EXCEPTION_BIT), 0x0B});
            out.write(network.apply(Bytes.join(Bytes.words(transaction, 0, reply.length), reply)));
        }
    }
}
