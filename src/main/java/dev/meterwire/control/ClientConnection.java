package dev.meterwire.control;

import dev.meterwire.event.Command;
import dev.meterwire.event.Event;
import dev.meterwire.event.Result;
import dev.meterwire.line.LineConfig;
import dev.meterwire.runtime.Bus;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import reactor.core.Disposable;

/** The agent's side of one connection. Its own two threads do all the waiting, so a stalled client costs the agent nothing. */
final class ClientConnection {
    private final FramedSocket client;
    private final Vertx vertx;
    private final Bus bus;
    private final EventQueue mailbox = new EventQueue();
    /** Of the command that awaits its result. One at a time, so that a client cannot fill the event bus. */
    private final AtomicReference<Optional<Long>> pending = new AtomicReference<>(Optional.empty());

    ClientConnection(FramedSocket client, Vertx vertx, Bus bus) {
        this.client = client;
        this.vertx = vertx;
        this.bus = bus;
    }

    /** Blocks until either side ends the connection. */
    void serve(List<LineConfig> lines) throws IOException {
        Optional<Handshake> hello = client.receive().as(Handshake::read);
        Handshake.Answer answer = hello.map(said -> said.answer(lines))
                .orElse(new Handshake.Answer(
                        Handshake.Verdict.REFUSED, "the running agent is of another version; restart it"));
        client.send(answer.encode());
        if (answer.verdict() != Handshake.Verdict.ACCEPTED) {
            return;
        }
        String device = hello.orElseThrow().device();
        Disposable tap =
                DeviceSubscription.open(vertx, bus, device, hello.orElseThrow().traced(), this::offer);
        try {
            FramedSocket.inBackground("control-out", this::deliver);
            while (true) {
                submit(client.receive().as(CommandCodec::read), device);
            }
        } finally {
            tap.dispose();
            mailbox.end("the client has left");
        }
    }

    private void submit(Command command, String device) throws IOException {
        if (!command.device().equals(device)
                || pending.getAndSet(Optional.of(command.ticket())).isPresent()) {
            throw new IOException("a client may send one command at a time, to the device that it named");
        }
        bus.publish(command);
    }

    private void offer(Event event) {
        if (event instanceof Result result) {
            if (!Optional.of(result.command().ticket()).equals(pending.get())) {
                return;
            }
            pending.set(Optional.empty());
        }
        if (!mailbox.put(event)) {
            client.close();
        }
    }

    private void deliver() {
        try {
            while (true) {
                Optional<Event> event = mailbox.take(Duration.ofDays(1));
                if (event.isPresent()) {
                    client.send(EventCodec.encode(event.get()));
                }
            }
        } catch (IOException | InterruptedException ended) {
            client.close();
        }
    }
}
