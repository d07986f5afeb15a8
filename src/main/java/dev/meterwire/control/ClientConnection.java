package dev.meterwire.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.config.Config;
import dev.meterwire.event.Cancel;
import dev.meterwire.event.Command;
import dev.meterwire.event.Event;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Result;
import dev.meterwire.json.CommandJson;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Daemons;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;

/** The agent's side of one connection. Its own two threads do all the waiting, so a stalled client costs the agent nothing. */
final class ClientConnection {
    /** What a client sends at Ctrl-C. Any other message after the handshake is a command. */
    static final String CANCEL = "\"cancel\"";

    private final FramedSocket client;
    private final Vertx vertx;
    private final Bus bus;
    private final EventQueue events = new EventQueue();
    /** The ticket of the command that awaits its result. One at a time, so that a client cannot fill the event bus. */
    private volatile @Nullable Long pending;

    ClientConnection(FramedSocket client, Vertx vertx, Bus bus) {
        this.client = client;
        this.vertx = vertx;
        this.bus = bus;
    }

    /** Blocks until either side ends the connection. */
    void serve(Config config, Clients clients) throws IOException {
        Optional<Handshake> handshake = Handshake.read(client.receive());
        Handshake.Answer answer = handshake.map(said -> said.answer(config)).orElse(Handshake.Answer.OTHER_VERSION);
        if (answer.verdict() == Handshake.Verdict.ACCEPTED
                && !clients.admit(client, handshake.orElseThrow().purpose())) {
            answer = new Handshake.Answer(
                    Handshake.Verdict.REFUSED,
                    "the running agent already serves " + Clients.MAX_PER_PURPOSE
                            + " such command lines; end one of them");
        }
        client.send(answer.json());
        if (answer.verdict() == Handshake.Verdict.ACCEPTED) {
            converse(handshake.orElseThrow());
        }
    }

    private void converse(Handshake handshake) throws IOException {
        Origin origin = Origin.of(Origin.Kind.COMMAND_LINE, handshake.user());
        Disposable subscription =
                DeviceSubscription.open(vertx, bus, handshake.device(), handshake.traced(), this::offer);
        try {
            Daemons.start("control-out", this::deliver);
            while (true) {
                byte[] message = client.receive();
                if (new String(message, UTF_8).equals(CANCEL)) {
                    cancel();
                } else {
                    submit(CommandJson.command(handshake.device(), message, origin));
                }
            }
        } finally {
            // Nobody is watching the flow rise any more.
            cancel();
            subscription.dispose();
            events.end("the client has left");
        }
    }

    private void submit(Command command) throws IOException {
        if (pending != null) {
            throw new IOException("a client may send one command at a time");
        }
        pending = command.ticket();
        bus.publish(command);
    }

    private void cancel() {
        Long ticket = pending;
        if (ticket != null) {
            bus.publish(new Cancel(ticket));
        }
    }

    private void offer(Event event) {
        if (event instanceof Result result) {
            if (!Long.valueOf(result.command().ticket()).equals(pending)) {
                return;
            }
            pending = null;
        }
        if (!events.put(event)) {
            client.close();
        }
    }

    private void deliver() {
        try {
            while (true) {
                Optional<Event> event = events.take(Duration.ofDays(1));
                if (event.isPresent()) {
                    client.send(EventMessages.write(event.get()));
                }
            }
        } catch (IOException | InterruptedException ended) {
            client.close();
        }
    }
}
