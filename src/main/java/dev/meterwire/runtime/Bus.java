package dev.meterwire.runtime;

import dev.meterwire.event.AgentEvent;
import dev.meterwire.event.Cancel;
import dev.meterwire.event.Command;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Event;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.HeldBackPoll;
import dev.meterwire.event.Result;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.MessageCodec;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.tracing.TracingPolicy;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import reactor.core.Disposable;

/**
 * One agent's typed view of the Vert.x event bus. Events pass by reference. A handler runs on the context that
 * subscribed it, and a verticle's subscriptions end when it is undeployed.
 */
public final class Bus {
    private static final AtomicInteger AGENTS = new AtomicInteger();

    private final EventBus events;
    private final Site site = new Site();
    private final DeliveryOptions byReference;
    private final String prefix = "meterwire." + AGENTS.incrementAndGet() + ".";
    private final String devices = prefix + "devices";
    private final String agent = prefix + "agent";
    private final String commands = prefix + "commands";
    private final String cancels = prefix + "cancels";
    private final String results = prefix + "results";
    private final String exchanges = prefix + "exchanges";
    private final String heldBack = prefix + "held-back";
    private final AtomicInteger tracers = new AtomicInteger();

    public Bus(Vertx vertx) {
        events = vertx.eventBus();
        events.registerCodec(new ByReference(prefix));
        byReference =
                new DeliveryOptions().setCodecName(prefix).setLocalOnly(true).setTracingPolicy(TracingPolicy.IGNORE);
    }

    /** The newest of everything that was published, for a subscriber that starts late. */
    public Site site() {
        return site;
    }

    /** May be called from any thread. */
    public void publish(Event event) {
        site.remember(event);
        events.publish(addressOf(event), event, byReference);
    }

    public Disposable onDevices(Consumer<DeviceEvent> handler) {
        return subscribe(devices, handler);
    }

    /** With the readings of {@link #onDevices}, these make up every poll. */
    public Disposable onHeldBackPolls(Consumer<HeldBackPoll> handler) {
        return subscribe(heldBack, handler);
    }

    public Disposable onAgent(Consumer<AgentEvent> handler) {
        return subscribe(agent, handler);
    }

    public Disposable onCommands(Consumer<Command> handler) {
        return subscribe(commands, handler);
    }

    public Disposable onDispatches(String line, Consumer<Dispatch> handler) {
        return subscribe(lineAddress(line), handler);
    }

    public Disposable onCancels(Consumer<Cancel> handler) {
        return subscribe(cancels, handler);
    }

    public Disposable onResults(Consumer<Result> handler) {
        return subscribe(results, handler);
    }

    public Disposable onExchanges(Consumer<Exchanged> handler) {
        tracers.incrementAndGet();
        Disposable subscription = subscribe(exchanges, handler);
        AtomicBoolean ended = new AtomicBoolean();
        return () -> {
            if (!ended.getAndSet(true)) {
                tracers.decrementAndGet();
                subscription.dispose();
            }
        };
    }

    /** Whether anyone has asked for {@link Exchanged} events. If not, the lines need not make them. */
    public boolean isTraced() {
        return tracers.get() > 0;
    }

    /** Publishes a command, and completes with its result. */
    public Future<Result> ask(Command command) {
        Promise<Result> answer = Promise.promise();
        Disposable subscription = onResults(result -> {
            if (result.command().ticket() == command.ticket()) {
                answer.tryComplete(result);
            }
        });
        publish(command);
        return answer.future().andThen(done -> subscription.dispose());
    }

    private <E extends Event> Disposable subscribe(String address, Consumer<E> handler) {
        MessageConsumer<E> consumer = events.localConsumer(address, message -> handler.accept(message.body()));
        return consumer::unregister;
    }

    private String addressOf(Event event) {
        if (event instanceof DeviceEvent) {
            return devices;
        } else if (event instanceof AgentEvent) {
            return agent;
        } else if (event instanceof HeldBackPoll) {
            return heldBack;
        } else if (event instanceof Cancel) {
            return cancels;
        } else if (event instanceof Command) {
            return commands;
        } else if (event instanceof Dispatch dispatch) {
            return lineAddress(dispatch.line());
        }
        return event instanceof Result ? results : exchanges;
    }

    private String lineAddress(String line) {
        return prefix + "line." + line;
    }

    private record ByReference(String name) implements MessageCodec<Event, Event> {
        @Override
        public Event transform(Event event) {
            return event;
        }

        @Override
        public void encodeToWire(Buffer buffer, Event event) {
            throw new UnsupportedOperationException("events stay in this process");
        }

        @Override
        public Event decodeFromWire(int position, Buffer buffer) {
            throw new UnsupportedOperationException("events stay in this process");
        }

        @Override
        public byte systemCodecID() {
            return -1;
        }
    }
}
