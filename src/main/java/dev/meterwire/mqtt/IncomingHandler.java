package dev.meterwire.mqtt;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Command;
import dev.meterwire.event.Event;
import dev.meterwire.event.Freshness;
import dev.meterwire.event.Heartbeat;
import dev.meterwire.event.Result;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.FaultLog;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Hands a broker's messages to its format, and adds what the connection knows to the commands and heartbeats that come of
 * them, so that every format is judged alike. It also remembers where an MQTT 5 sender wants its answer.
 */
final class IncomingHandler {
    private record Response(String topic, byte[] correlation) {}

    static final int MOST_RESPONSES = 1024;
    private static final int LONGEST_CORRELATION = 1024;

    /** A round trip that is under way is no stall. */
    private static final Duration ORDINARY_DELAY = Duration.ofMillis(250);

    private final BrokerConfig config;
    private final Consumer<Event> events;
    private final FaultLog faults;
    /** By ticket, oldest first. */
    private final Map<Long, Response> responses = new LinkedHashMap<>();

    private @Nullable Incoming current;
    private @Nullable Dialog dialog;
    private int answersUnderWay;

    IncomingHandler(BrokerConfig config, Consumer<Event> events, FaultLog faults) {
        this.config = config;
        this.events = events;
        this.faults = faults;
    }

    void receive(Dialog receiver, Incoming incoming) {
        dialog = receiver;
        current = incoming;
        try {
            receiver.received(incoming.message());
        } finally {
            current = null;
        }
    }

    /** Whatever its format does, a read-only broker commands nothing. */
    void command(Command command) {
        if (!config.commands()) {
            return;
        }
        Freshness known = command.freshness().needingTime(config.options().expiringOnly());
        Incoming incoming = current;
        if (incoming != null) {
            known = known.living(incoming.life()).retained(incoming.flagged());
            if (incoming.delay().compareTo(ORDINARY_DELAY) > 0) {
                known = known.delayed(
                        incoming.delay(),
                        "the link to the broker had stalled for "
                                + Value.format(incoming.delay().toMillis() / 1000.0) + " s");
            }
            incoming.responseTopic()
                    .ifPresent(topic -> expectAnswer(command, new Response(topic, incoming.correlation())));
        }
        events.accept(command.withFreshness(known));
    }

    /** One that is retained or was held up says nothing about its sender now. */
    void heartbeat(@Nullable String device) {
        boolean stale =
                current != null && (current.flagged() || current.delay().compareTo(Freshness.DEFAULT_LIFE) >= 0);
        if (config.commands() && !stale) {
            events.accept(new Heartbeat(device));
        }
    }

    /** Sends the result to the response topic of its command, if that had one. */
    void answer(Result result, Session session, Function<Packet, Future<Void>> send) {
        Response response =
                responses.isEmpty() ? null : responses.remove(result.command().ticket());
        if (response == null) {
            return;
        }
        if (answersUnderWay >= MOST_RESPONSES) {
            faults.fault("commands come faster than it takes their answers, so some response topics get none");
            return;
        }
        int room = session.roomOn(response.topic()) - response.correlation().length;
        Message message = Message.of(response.topic(), Results.json(room, result));
        answersUnderWay++;
        send.apply(new Packet(message, false, response.correlation())).onComplete(done -> answersUnderWay--);
    }

    private void expectAnswer(Command command, Response response) {
        if (!CommandTopics.mayAnswerOn(response.topic())
                || requireNonNull(dialog).reserves(response.topic())) {
            faults.fault(
                    "response topic",
                    "no answer goes to the response topic " + Typed.quote(response.topic())
                            + ": it is not valid, or is meant for commands or readings");
        } else if (response.correlation().length > LONGEST_CORRELATION) {
            faults.fault("no answer goes to a response topic with more than " + LONGEST_CORRELATION
                    + " bytes of correlation data");
        } else {
            responses.put(command.ticket(), response);
            if (responses.size() > MOST_RESPONSES) {
                responses.remove(responses.keySet().iterator().next());
            }
        }
    }
}
