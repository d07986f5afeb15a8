package dev.meterwire.control;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.event.Command;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.line.link.PortName;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.nio.file.AccessDeniedException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A device as the running agent offers it on its socket. */
final class AgentSession implements DeviceSession {
    private static final Logger LOG = LoggerFactory.getLogger(AgentSession.class);
    private static final int LONGEST_EVENT = 4 * 1024 * 1024;
    private static final Duration PATIENCE = Duration.ofSeconds(15);

    private final FramedSocket agent;
    private final EventQueue mailbox = new EventQueue();
    private final CompletableFuture<Handshake.Answer> answer = new CompletableFuture<>();

    private AgentSession(SocketChannel channel) {
        agent = new FramedSocket(channel, LONGEST_EVENT);
    }

    /** Empty if no agent runs, or it does not hold the device's port. */
    static Optional<DeviceSession> open(ConfiguredDevice target, boolean traced, Consumer<String> remarks)
            throws IOException, InterruptedException {
        Optional<SocketChannel> channel = connect(target, remarks);
        if (channel.isEmpty()) {
            return Optional.empty();
        }
        AgentSession session = new AgentSession(channel.get());
        Handshake.Answer answer = session.greet(Handshake.of(target, traced));
        if (answer.verdict() == Handshake.Verdict.ACCEPTED) {
            Optional.of(answer.remark()).filter(remark -> !remark.isEmpty()).ifPresent(remarks);
            return Optional.of(session);
        }
        session.close();
        if (answer.verdict() == Handshake.Verdict.REFUSED) {
            throw new IOException(answer.remark());
        }
        return Optional.empty();
    }

    @Override
    public EventQueue mailbox() {
        return mailbox;
    }

    @Override
    public void send(Command command) throws IOException {
        Encoder message = CommandCodec.write(new Encoder(), command);
        if (message.bytes().length > CommandCodec.MAX_BYTES) {
            throw new Rejection(Reason.TOO_LARGE, "a command may have at most " + CommandCodec.MAX_BYTES + " bytes");
        }
        agent.send(message);
    }

    @Override
    public boolean interrupt() {
        return false;
    }

    @Override
    public void close() {
        agent.close();
    }

    private static Optional<SocketChannel> connect(ConfiguredDevice target, Consumer<String> remarks)
            throws IOException {
        SocketFile file = SocketFile.in(target.dataDir());
        try {
            return file.connect();
        } catch (AccessDeniedException e) {
            String denied = "no permission to reach the agent at " + file.path() + "; join its group, or use sudo";
            // A serial port that the agent holds cannot be opened twice, but a device server would let us both talk.
            if (target.line().port() instanceof PortName.Tcp) {
                throw new IOException(denied, e);
            }
            remarks.accept(denied + ". Trying the port itself");
            return Optional.empty();
        }
    }

    private Handshake.Answer greet(Handshake hello) throws InterruptedException {
        FramedSocket.inBackground("control-in", this::receive);
        try {
            agent.send(hello.encode());
        } catch (IOException e) {
            LOG.debug("the agent hung up early, and may have said why", e);
        }
        try {
            return answer.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (ExecutionException | TimeoutException e) {
            return new Handshake.Answer(Handshake.Verdict.REFUSED, "the running agent does not answer on its socket");
        }
    }

    private void receive() {
        try (agent) {
            answer.complete(agent.receive().as(Handshake.Answer::read));
            boolean taken = true;
            while (taken) {
                taken = mailbox.put(agent.receive().as(EventCodec::read));
            }
        } catch (IOException e) {
            LOG.debug("the connection to the agent ended", e);
            answer.completeExceptionally(e);
            mailbox.end("the agent hung up: it was stopped, or this command did not keep up with it");
        }
    }
}
