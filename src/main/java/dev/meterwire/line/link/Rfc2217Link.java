package dev.meterwire.line.link;

import static java.util.Objects.requireNonNull;

import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Endpoint;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A serial device server whose speed and parity the agent sets, by Telnet's COM port option (RFC 2217). */
final class Rfc2217Link implements Link {
    private static final int BINARY = 0;
    private static final int SUPPRESS_GO_AHEAD = 3;
    private static final int COM_PORT = 44;

    private static final int SET_BAUD = 1;
    private static final int SET_DATA_BITS = 2;
    private static final int SET_PARITY = 3;
    private static final int SET_STOP_BITS = 4;
    private static final int SET_CONTROL = 5;
    private static final int NO_FLOW_CONTROL = 1;
    /** The server answers a command with its code plus this, and the value that is now in force. */
    private static final int ANSWER = 100;

    private static final Duration NEGOTIATION_TIME = Duration.ofSeconds(4);
    /** A UART's divider seldom gives a speed exactly, and a server may report what it gives. */
    private static final double BAUD_TOLERANCE = 0.03;

    private final TcpLink tcp;
    private final Endpoint server;
    private final Clock clock;
    private final SerialFormat lineFormat;
    private @Nullable Connection connection;

    Rfc2217Link(Context context, Endpoint server, SerialFormat format) {
        this.tcp = new TcpLink(context, server);
        this.server = server;
        this.clock = Clock.on(context);
        this.lineFormat = format;
    }

    @Override
    public Future<Void> open(Listener listener) {
        Connection opening = new Connection(listener);
        connection = opening;
        return tcp.open(opening)
                .compose(connected -> opening.negotiate())
                .recover(failure -> close().transform(closed -> Future.failedFuture(failure)));
    }

    @Override
    public void send(byte[] frame, SerialFormat format, long notBefore) {
        requireNonNull(connection).tune(format);
        tcp.send(Telnet.escape(frame), format, notBefore);
    }

    @Override
    public Future<Void> close() {
        connection = null;
        return tcp.close();
    }

    @Override
    public boolean isRemote() {
        return true;
    }

    @Override
    public boolean canRetune() {
        return true;
    }

    @Override
    public void restoreSettings() {
        if (connection != null) {
            connection.tuning = null;
        }
    }

    private final class Connection implements Listener, Telnet.Commands {
        private final Listener listener;
        private final Telnet telnet = new Telnet(this);
        private final Promise<Void> agreed = Promise.promise();
        private final Alarm deadline = new Alarm(clock, this::notAgreed);
        /** What we have said already. It is not said again, or two polite ends would go on for ever. */
        private final Set<List<Integer>> said = new HashSet<>();

        private @Nullable SerialFormat tuning;
        private int unansweredSpeeds;

        Connection(Listener listener) {
            this.listener = listener;
        }

        Future<Void> negotiate() {
            for (int option : List.of(BINARY, SUPPRESS_GO_AHEAD)) {
                say(Telnet.WILL, option);
                say(Telnet.DO, option);
            }
            say(Telnet.WILL, COM_PORT);
            deadline.after(NEGOTIATION_TIME);
            return agreed.future().andThen(ended -> deadline.cancel());
        }

        void tune(SerialFormat format) {
            if (format.equals(tuning)) {
                return;
            }
            tuning = format;
            unansweredSpeeds++;
            set(
                    SET_BAUD,
                    ByteBuffer.allocate(Integer.BYTES).putInt(format.baud()).array());
            set(SET_DATA_BITS, (byte) format.dataBits());
            set(SET_PARITY, (byte)
                    switch (format.parity()) {
                        case NONE -> 1;
                        case ODD -> 2;
                        case EVEN -> 3;
                    });
            set(SET_STOP_BITS, (byte) format.stopBits());
            set(SET_CONTROL, (byte) NO_FLOW_CONTROL);
        }

        @Override
        public void received(byte[] bytes, long at) {
            byte[] data = telnet.feed(bytes);
            if (data.length > 0 && agreed.future().succeeded()) {
                listener.received(data, at);
            }
        }

        @Override
        public void lost(String cause) {
            if (!agreed.tryFail(cause)) {
                listener.lost(cause);
            }
        }

        @Override
        public void negotiation(int verb, int option) {
            boolean wanted = option == BINARY || option == SUPPRESS_GO_AHEAD || option == COM_PORT;
            if (verb == Telnet.DO) {
                say(wanted ? Telnet.WILL : Telnet.WONT, option);
            } else if (verb == Telnet.WILL) {
                say(wanted ? Telnet.DO : Telnet.DONT, option);
            }
            if (option == COM_PORT && verb == Telnet.DONT) {
                notAgreed();
            } else if (option == COM_PORT
                    && verb == Telnet.DO
                    && !agreed.future().isComplete()) {
                tune(lineFormat);
                agreed.complete();
            }
        }

        @Override
        public void subnegotiation(byte[] bytes) {
            if (bytes.length != 2 + Integer.BYTES || bytes[0] != COM_PORT || bytes[1] != ANSWER + SET_BAUD) {
                return;
            }
            int baud = ByteBuffer.wrap(bytes).getInt(2);
            boolean answersTheLast = unansweredSpeeds == 1;
            unansweredSpeeds = Math.max(0, unansweredSpeeds - 1);
            if (answersTheLast
                    && tuning != null
                    && baud > 0
                    && Math.abs(baud - tuning.baud()) > BAUD_TOLERANCE * tuning.baud()) {
                lost("%s does not take the settings %s: it stays at %d baud".formatted(server, tuning, baud));
            }
        }

        private void notAgreed() {
            agreed.tryFail(server + " does not speak RFC 2217: switch that on in it, or use tcp://" + server);
        }

        private void say(int verb, int option) {
            if (said.add(List.of(verb, option))) {
                write(Telnet.negotiation(verb, option));
            }
        }

        private void set(int command, byte... value) {
            write(Telnet.subnegotiation(Bytes.join(new byte[] {COM_PORT, (byte) command}, value)));
        }

        private void write(byte[] bytes) {
            if (equals(connection)) {
                tcp.send(bytes, lineFormat, clock.nanos());
            }
        }
    }
}
