package dev.meterwire.mqtt;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Command;
import dev.meterwire.event.Event;
import dev.meterwire.event.Heartbeat;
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

    private final BrokerConfig config;
    private final Bus bus;
    private final Store store;
    private final Backoff backoff;
    private final FaultLog faults;
    private @Nullable Connection connection;
    private @Nullable Dialog dialog;
    private @Nullable Delivery delivery;
    private @Nullable Disposable retry;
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
    }

    @Override
    public Future<?> start() {
        bus.onDevices(this::tell);
        bus.onAgent(this::tell);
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
        Connection attempt = new Connection(config, context, () -> within(DIGEST_MILLIS, store.committed()));
        connection = attempt;
        attempt.ended().onSuccess(this::ended);
        Bridge bridge = new Bridge(
                config.id(),
                config.commands(),
                bus.site(),
                Clock.on(context),
                new StoredNotes(),
                this::command,
                new Bridge.Reports() {
                    @Override
                    public void heartbeat(@Nullable String device) {
                        bus.publish(new Heartbeat(device));
                    }
                });
        config.setup()
                .begin(attempt, bridge)
                .compose(next -> attempt.open(next, failures)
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
        return next.opened();
    }

    private void publishConnected(boolean commands, @Nullable String fault) {
        bus.publish(new BrokerStatus(config.id(), true, commands, fault, connectedAt));
    }

    private void ended(Connection.Ending ending) {
        boolean wasConnected = dialog != null;
        dialog = null;
        stopDelivery();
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
                && lasted < 2 * config.maxBackoff().toNanos();
        evictions = evicted ? evictions + 1 : 0;
        if (evictions >= EVICTIONS_TO_SUSPECT) {
            faults.fault(
                    "it keeps closing the connection soon after accepting it. Most likely another agent uses the client id '"
                            + config.clientId() + "': give each its own agent.id or client_id");
        }
        retry = Clock.on(context).after(backoff.nextJittered(), this::connect);
    }

    private void tell(Event event) {
        if (dialog != null) {
            dialog.changed(event);
        }
    }

    /** Whatever its format does, a read-only broker commands nothing. */
    private void command(Command command) {
        if (config.commands()) {
            bus.publish(command);
        }
    }

    private void stopDelivery() {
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
