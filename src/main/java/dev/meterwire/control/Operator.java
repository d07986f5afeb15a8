package dev.meterwire.control;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Event;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.runtime.Words;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A command-line client of one device: it reads, watches and commands, through the agent or directly. Every method blocks. */
public final class Operator implements AutoCloseable {
    private static final Duration STOP_CHECK = Duration.ofMillis(100);

    /** How long a result is waited for after Ctrl-C. */
    private static final Duration INTERRUPT_PATIENCE = Duration.ofSeconds(3);
    /** Where nobody watches the readings, the line is left to the command. */
    private static final Duration RARE_POLL = Duration.ofMinutes(1);

    /**
     * The person's side.
     *
     * @param trace null if the exchanges are not wanted
     * @param stopping whether the person has pressed Ctrl-C
     */
    public record Person(Consumer<String> remarks, @Nullable Consumer<Exchanged> trace, BooleanSupplier stopping) {}

    private final DeviceConfig device;
    private final DeviceSession session;
    private final Person person;
    private Description description;
    private @Nullable DeviceStatus status;

    private Operator(DeviceConfig device, DeviceSession session, Person person) {
        this.device = device;
        this.session = session;
        this.person = person;
        this.description = device.blueprint().catalogue();
    }

    /** @param watching whether the readings are wanted at the configured rate */
    public static Operator open(ConfiguredDevice target, boolean watching, Person person)
            throws IOException, InterruptedException {
        return open(target, watching ? Handshake.Purpose.WATCH : Handshake.Purpose.OTHER, person);
    }

    /** For one order. If it makes the process safe, the agent takes it however many other clients it has. */
    public static Operator openFor(ConfiguredDevice target, Order order, Person person)
            throws IOException, InterruptedException {
        boolean stops = target.device().blueprint().catalogue().stopIn(order).isPresent();
        return open(target, stops ? Handshake.Purpose.STOP : Handshake.Purpose.OTHER, person);
    }

    private static Operator open(ConfiguredDevice target, Handshake.Purpose purpose, Person person)
            throws IOException, InterruptedException {
        boolean traced = person.trace() != null;
        Duration poll = purpose == Handshake.Purpose.WATCH ? target.device().poll() : RARE_POLL;
        Optional<DeviceSession> agent =
                AgentSession.open(target, Handshake.of(target, purpose, traced), person.remarks());
        if (agent.isEmpty() && target.isVirtual()) {
            throw new IOException(
                    target.device().id() + " exists only in a running agent, and none that has it is running");
        }
        DeviceSession session = agent.orElseGet(() -> new DirectSession(target, poll, traced, person.remarks()));
        return new Operator(target.device(), session, person);
    }

    /** The instrument as far as it is known by now. */
    public Description description() {
        return description;
    }

    /** Its first reading, or the running agent's newest. An offline device's last reading is never passed off as one. */
    public Reading read() throws IOException, InterruptedException {
        if (person.trace() != null && session instanceof AgentSession) {
            person.remarks()
                    .accept("the running agent answers from its last poll; add --watch to see the frames of the next");
        }
        while (true) {
            requireOnline();
            if (awaitEvent() instanceof Reading reading) {
                return reading;
            }
        }
    }

    /** Passes on every reading and change of status, until the person stops it or the watcher returns false. */
    public void watch(Predicate<DeviceEvent> watcher) throws IOException, InterruptedException {
        boolean wanted = true;
        while (wanted && !person.stopping().getAsBoolean()) {
            Event event = pollEvent().orElse(null);
            if (event instanceof DeviceStatus || (event instanceof Reading && status != null && status.online())) {
                wanted = watcher.test((DeviceEvent) event);
            }
        }
    }

    /** @throws IOException with the reason, if it is offline */
    public void requireOnline() throws IOException, InterruptedException {
        DeviceStatus known = awaitStatus();
        if (!known.online()) {
            throw new IOException(device.id() + " is offline: " + known.reason());
        }
    }

    public Result ask(Order order) throws IOException, InterruptedException {
        return ask(order, event -> {});
    }

    /**
     * Runs a command under the rules of any other.
     *
     * @param meanwhile gets the events that come before the result
     * @throws IOException only if the command was not sent
     */
    public Result ask(Order order, Consumer<Event> meanwhile) throws IOException, InterruptedException {
        // A stop does not wait to learn whether the device answers.
        if (!description.stopIn(order).equals(Optional.of(order))) {
            awaitStatus();
            requireGoingOn();
        }
        Command command = Command.of(
                device.id(), order, Origin.of(Origin.Kind.COMMAND_LINE, System.getProperty("user.name", "")));
        session.send(command);
        Result result;
        try {
            result = awaitResult(command, meanwhile);
        } catch (IOException lost) {
            result = new Result(
                    command, Outcome.unknown(Reason.INTERRUPTED, Words.cause(lost)), System.currentTimeMillis());
        }
        session.completed(result);
        return result;
    }

    @Override
    public void close() {
        session.close();
    }

    private Result awaitResult(Command command, Consumer<Event> meanwhile) throws IOException, InterruptedException {
        OptionalLong interruptedAt = OptionalLong.empty();
        while (true) {
            Optional<Event> event = pollEvent();
            if (event.orElse(null) instanceof Result result && result.command().ticket() == command.ticket()) {
                return result;
            }
            event.ifPresent(meanwhile);
            if (interruptedAt.isEmpty() && person.stopping().getAsBoolean()) {
                session.interrupt();
                interruptedAt = OptionalLong.of(System.nanoTime());
            } else if (interruptedAt.isPresent()
                    && System.nanoTime() - interruptedAt.getAsLong() > INTERRUPT_PATIENCE.toNanos()) {
                throw new InterruptedIOException(
                        "the running agent goes on with the command, unless it is a ramp or a dose, and will log its result");
            }
        }
    }

    private DeviceStatus awaitStatus() throws IOException, InterruptedException {
        while (status == null) {
            awaitEvent();
        }
        return status;
    }

    private Event awaitEvent() throws IOException, InterruptedException {
        Optional<Event> event = Optional.empty();
        while (event.isEmpty()) {
            requireGoingOn();
            event = pollEvent();
        }
        return event.get();
    }

    private void requireGoingOn() throws InterruptedIOException {
        if (person.stopping().getAsBoolean()) {
            throw new InterruptedIOException("stopped");
        }
    }

    private Optional<Event> pollEvent() throws IOException, InterruptedException {
        Optional<Event> next = session.events().take(STOP_CHECK);
        Event event = next.orElse(null);
        Consumer<Exchanged> trace = person.trace();
        if (event instanceof DeviceMeta meta) {
            description = meta.description();
        } else if (event instanceof DeviceStatus newest) {
            status = newest;
        } else if (event instanceof Exchanged exchange && trace != null) {
            trace.accept(exchange);
        } else if (event instanceof DeviceRemoved) {
            throw new IOException(device.id() + " was taken out of the running agent's configuration");
        }
        return next;
    }
}
