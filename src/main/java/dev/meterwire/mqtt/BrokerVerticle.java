package dev.meterwire.mqtt;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Event;
import dev.meterwire.event.HostStatus;
import dev.meterwire.event.Result;
import dev.meterwire.runtime.Backoff;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Contexts;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Words;
import dev.meterwire.store.Store;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;

/** Keeps one broker connected, with back-off, and joins each connection's dialog to the bus and the store. */
public final class BrokerVerticle extends VerticleBase {
    private static final Logger LOG = LoggerFactory.getLogger(BrokerVerticle.class);
    private static final Duration FIRST_BACKOFF = Duration.ofSeconds(1);

    /** A connection that ends sooner does not count as a recovery. */
    private static final long STEADY_NANOS = Duration.ofSeconds(10).toNanos();

    /** A broker gives a client id to whoever asked last, so two agents with one id throw each other out in turn. */
    private static final int EVICTIONS_TO_SUSPECT = 3;

    private static final long GOODBYE_MILLIS = 1500;

    /** A flood of commands waits for the store, but not for a stalled one: a gate close may be behind it. */
    private static final long DIGEST_MILLIS = 100;

    /** After a connection that has shown what the broker does not take. */
    private static final Duration SOON = Duration.ofMillis(200);

    /** A broker that retains nothing is told the statuses every two keep-alives, and the descriptions every fifth time. */
    private static final int DESCRIPTIONS_EVERY = 5;

    private final BrokerConfig config;
    private final Bus bus;
    private final Store store;
    private final Backoff backoff;
    private final FaultLog faults;
    private final IncomingHandler incomingHandler;
    private @Nullable ConnectionOwner owner;
    private @Nullable Connection connection;
    private @Nullable Dialog dialog;
    private @Nullable Delivery delivery;
    private @Nullable Disposable retry;
    private @Nullable Disposable repeating;
    /** The open connection's status, without the fault of a message that the broker refuses. */
    private @Nullable BrokerStatus status;

    private boolean hostOnline;
    private long connectedAt;
    private int failures;
    private int evictions;
    private boolean connectedOnce;
    private boolean stopping;

    public BrokerVerticle(BrokerConfig config, Bus bus, Store store) {
        this.config = config;
        this.bus = bus;
        this.store = store;
        this.backoff = new Backoff(FIRST_BACKOFF, config.maxBackoff());
        this.faults = new FaultLog(LOG, "broker " + config.id(), System::nanoTime);
        this.incomingHandler = new IncomingHandler(config, bus::publish, faults);
    }

    @Override
    public Future<?> start() {
        bus.onDevices(this::tell);
        bus.onAgent(this::tell);
        bus.onResults(this::commandEnded);
        owner = new ConnectionOwner();
        bus.publish(new BrokerStatus(config.id(), false, false, null, System.nanoTime()));
        connect();
        return Future.succeededFuture();
    }

    /** Delivers what is waiting, if that is quick, and leaves in a way that tells subscribers so. */
    @Override
    public Future<?> stop() {
        stopping = true;
        if (retry != null) {
            retry.dispose();
        }
        Connection current = requireNonNull(connection);
        Dialog talking = dialog;
        if (talking == null) {
            return current.disconnect();
        }
        return briefly(Contexts.bring(store.committed(), context)
                        .transform(done -> delivery == null ? Future.succeededFuture() : delivery.drained()))
                .transform(drained -> {
                    stopDelivery();
                    return briefly(talking.closing());
                })
                // If the goodbye did not get through, the will must say it.
                .onFailure(failure -> current.abort("the agent stopped"))
                .transform(said -> current.disconnect());
    }

    private void connect() {
        Connection attempt = new Connection(config, context, requireNonNull(owner));
        connection = attempt;
        attempt.ended().onSuccess(this::ended);
        Bridge bridge = new Bridge(
                config.id(),
                config.commands(),
                bus.site(),
                Clock.on(context),
                new StoredNotes(),
                incomingHandler::command,
                new FormatReports());
        config.setup()
                .begin(attempt, bridge)
                .compose(next -> attempt.open(next, incoming -> incomingHandler.receive(next, incoming), failures)
                        .compose(refused -> connected(next, refused))
                        .map(next))
                .onFailure(failure -> attempt.abort(Words.cause(failure)))
                .onSuccess(open -> {
                    if (!attempt.isOver() && !stopping) {
                        delivery = new Delivery(config, store, context, open, attempt);
                    }
                });
    }

    private Future<Void> connected(Dialog next, List<String> refused) {
        dialog = next;
        connectedAt = System.nanoTime();
        if (connectedOnce) {
            faults.recovered("connected again");
        } else {
            LOG.info("broker {}: connected to {}", config.id(), config.url());
        }
        connectedOnce = true;
        if (!refused.isEmpty()) {
            String losses = refused.stream().map(next::lossWithout).distinct().collect(Collectors.joining(", and "));
            String fault = "it refused the subscription to %s, so %s; check its access rules"
                    .formatted(String.join(" and ", refused), losses);
            faults.fault(fault);
            publishConnected(false, fault);
        } else {
            Optional<Dialog.Holdup> holdup = next.holdup();
            publishConnected(config.commands(), holdup.map(Dialog.Holdup::cause).orElse(null));
            holdup.ifPresent(wait -> wait.over().onSuccess(over -> publishConnected(config.commands(), null)));
        }
        if (!requireNonNull(owner).limits().retains()) {
            repeatRetained(next, 1);
        }
        return next.opened();
    }

    private void publishConnected(boolean commands, @Nullable String fault) {
        status = new BrokerStatus(config.id(), true, commands, fault, connectedAt);
        bus.publish(status);
    }

    private void repeatRetained(Dialog open, int round) {
        repeating = Clock.on(context).after(config.keepAlive().multipliedBy(2), () -> {
            repeatRetained(open, round + 1);
            open.repeatRetained(round % DESCRIPTIONS_EVERY == 0);
        });
    }

    private void setHostOnline(boolean online) {
        if (online != hostOnline) {
            hostOnline = online;
            bus.publish(new HostStatus(config.id(), online));
        }
    }

    private void ended(Connection.Ending ending) {
        boolean wasConnected = dialog != null;
        dialog = null;
        status = null;
        requireNonNull(owner).faultChanged();
        stopDelivery();
        setHostOnline(false);
        bus.publish(new BrokerStatus(config.id(), false, false, stopping ? null : ending.cause(), ending.at()));
        if (stopping) {
            return;
        }
        faults.fault(ending.cause() + "; readings are kept, and it is retried");
        long lasted = wasConnected ? System.nanoTime() - connectedAt : 0;
        failures += wasConnected ? 0 : 1;
        if (lasted > STEADY_NANOS) {
            backoff.reset();
        }
        boolean evicted = wasConnected
                && ending.byBroker()
                && !ending.retrySoon()
                && lasted < 2 * config.maxBackoff().toNanos();
        evictions = evicted ? evictions + 1 : 0;
        if (evictions >= EVICTIONS_TO_SUSPECT) {
            faults.fault(
                    "it keeps closing the connection soon after accepting it. Most likely another agent uses the client id '"
                            + config.clientId() + "': give each its own agent.id or client_id");
        }
        retry = Clock.on(context).after(ending.retrySoon() ? SOON : backoff.nextJittered(), this::connect);
    }

    private void tell(Event event) {
        if (dialog != null) {
            dialog.changed(event);
        }
    }

    private void commandEnded(Result result) {
        Connection current = requireNonNull(connection);
        if (dialog != null) {
            dialog.commandEnded(result);
        }
        incomingHandler.answer(result, current, dialog == null ? packet -> Future.succeededFuture() : current::send);
    }

    private void stopDelivery() {
        if (repeating != null) {
            repeating.dispose();
        }
        if (delivery != null) {
            delivery.stop();
            delivery = null;
        }
    }

    private Future<Void> briefly(Future<Void> work) {
        return within(GOODBYE_MILLIS, work);
    }

    private Future<Void> within(long millis, Future<Void> work) {
        Promise<Void> done = Promise.promise();
        Disposable timer = Clock.on(context).after(Duration.ofMillis(millis), () -> done.tryFail("it took too long"));
        Contexts.bring(work, context)
                .onComplete(ended -> timer.dispose())
                .onSuccess(done::tryComplete)
                .onFailure(done::tryFail);
        return done.future();
    }

    private final class ConnectionOwner implements Connection.Owner {
        private final BrokerLimits limits = new BrokerLimits(config.options(), Clock.on(context));
        private final OptionalSubscriptions optional =
                new OptionalSubscriptions(Clock.on(context), notice -> LOG.warn("broker {}: {}", config.id(), notice));
        private Optional<String> refusal = Optional.empty();

        @Override
        public BrokerLimits limits() {
            return limits;
        }

        @Override
        public OptionalSubscriptions optionalSubscriptions() {
            return optional;
        }

        @Override
        public FaultLog faults() {
            return faults;
        }

        /** In MQTT 3.1.1 the only times that a command can carry are on the wall clock, and a stall does not change those. */
        @Override
        public boolean takesWrites() {
            return config.commands()
                    && (config.options().mqtt5() || !config.options().expiringOnly())
                    && bus.site().devices().stream()
                            .anyMatch(device -> !device.meta().writable().isEmpty());
        }

        @Override
        public Future<Void> digested() {
            return within(DIGEST_MILLIS, store.committed());
        }

        @Override
        public void faultChanged() {
            Optional<String> now = requireNonNull(connection).fault();
            BrokerStatus plain = status;
            if (plain != null && !now.equals(refusal)) {
                bus.publish(now.map(fault -> new BrokerStatus(config.id(), true, plain.commands(), fault, connectedAt))
                        .orElse(plain));
            }
            refusal = now;
        }
    }

    private final class FormatReports implements Bridge.Reports {
        @Override
        public void heartbeat(@Nullable String device) {
            incomingHandler.heartbeat(device);
        }

        @Override
        public void hostOnline(boolean online) {
            setHostOnline(online);
        }

        @Override
        public void setAside(int records) {
            store.countLost(records, "broker " + config.id() + " takes no message that large");
        }
    }

    private final class StoredNotes implements Bridge.Notes {
        @Override
        public Optional<String> get(String name) {
            return store.note(config.id() + "/" + name);
        }

        @Override
        public Future<Void> put(String name, String value) {
            return Contexts.bring(store.putNote(config.id() + "/" + name, value), context)
                    .otherwiseEmpty();
        }
    }
}
