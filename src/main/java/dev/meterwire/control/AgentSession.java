package dev.meterwire.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.event.Action;
import dev.meterwire.event.Command;
import dev.meterwire.event.Event;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Result;
import dev.meterwire.json.CommandJson;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Daemons;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.nio.file.AccessDeniedException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A device as the running agent offers it on its socket. */
final class AgentSession implements DeviceSession {
    private static final Logger LOG = LoggerFactory.getLogger(AgentSession.class);
    private static final int LONGEST_EVENT = 4 * 1024 * 1024;
    private static final Duration PATIENCE = Duration.ofSeconds(15);

    private final FramedSocket agent;
    private final EventQueue events = new EventQueue();
    private final CompletableFuture<Handshake.Answer> answer = new CompletableFuture<>();

    private final List<Action> actions;

    /** The command that awaits its result, which the agent knows by a ticket of its own. */
    private volatile @Nullable Command pending;

    private AgentSession(SocketChannel channel, List<Action> actions) {
        this.actions = actions;
        agent = new FramedSocket(channel, LONGEST_EVENT);
    }

    /** Empty if no agent runs, or it does not hold the device's port. */
    static Optional<DeviceSession> open(ConfiguredDevice target, Handshake handshake, Consumer<String> remarks)
            throws IOException, InterruptedException {
        Optional<SocketChannel> channel = connect(target, remarks);
        if (channel.isEmpty()) {
            return Optional.empty();
        }
        AgentSession session = new AgentSession(
                channel.get(), target.device().blueprint().catalogue().actions());
        Handshake.Answer answer = session.greet(handshake);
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
    public EventQueue events() {
        return events;
    }

    @Override
    public void send(Command command) throws IOException {
        byte[] message = Json.object(EventMessages.of(command.order()));
        if (message.length > CommandJson.MAX_BYTES) {
            throw new Rejection(Reason.TOO_LARGE, CommandJson.tooLarge().message());
        }
        pending = command;
        agent.send(message);
    }

    @Override
    public void interrupt() throws IOException {
        agent.send(ClientConnection.CANCEL.getBytes(UTF_8));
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
            if (target.line().port().isRemote()) {
                throw new IOException(denied, e);
            }
            remarks.accept(denied + ". Trying the port itself");
            return Optional.empty();
        }
    }

    private Handshake.Answer greet(Handshake handshake) throws InterruptedException {
        Daemons.start("control-in", this::receive);
        try {
            agent.send(handshake.json());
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
            answer.complete(Handshake.Answer.read(agent.receive()));
            boolean taken = true;
            while (taken) {
                Event event = Message.read(agent.receive(), message -> EventMessages.read(message, actions));
                Command sent = pending;
                taken = events.put(
                        event instanceof Result result && sent != null
                                ? new Result(sent, result.outcome(), result.before(), result.ts())
                                : event);
            }
        } catch (IOException e) {
            LOG.debug("the connection to the agent ended", e);
            answer.completeExceptionally(e);
            events.end("the agent hung up: it was stopped, or this command did not keep up with it");
        }
    }
}
