package dev.meterwire.agent;

import dev.meterwire.command.DeskVerticle;
import dev.meterwire.config.Config;
import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.Result;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.line.LineVerticle;
import dev.meterwire.mqtt.BrokerConfig;
import dev.meterwire.mqtt.BrokerVerticle;
import dev.meterwire.mqtt.embedded.EmbeddedBroker;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Words;
import dev.meterwire.store.Store;
import dev.meterwire.store.StoreVerticle;
import dev.meterwire.yaml.ConfigException;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running agent. Its methods block, so they are not for an event loop. */
public final class Agent implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Agent.class);

    private final EventLoop loop;
    private final Bus bus;
    private final Store store;
    private final Deployments<LineVerticle> lines;
    private final Deployments<BrokerVerticle> brokers;
    private final SafetyVerticle safety;
    private final HttpListener listener;
    private @Nullable EmbeddedBroker embedded;
    private Config config;
    private boolean closed;
    private volatile boolean ready;

    private Agent(Config config, EventLoop loop, Bus bus, Store store) {
        this.config = config;
        this.loop = loop;
        this.bus = bus;
        this.store = store;
        this.lines = new Deployments<>(loop);
        this.brokers = new Deployments<>(loop);
        this.safety = new SafetyVerticle(bus, store);
        this.listener = new HttpListener(loop, config.agent(), bus, store, () -> ready);
    }

    /**
     * Starts everything. It needs no port to be there and no broker to answer.
     *
     * @throws IOException if it cannot listen where it should
     * @throws dev.meterwire.store.StoreException if the store cannot be used, unless a failsafe or an interlock must run without it
     */
    public static Agent start(Config config) throws IOException {
        return start(config, bus -> {});
    }

    /** The same, for a subscriber that must not miss the first events. */
    public static Agent start(Config config, Consumer<Bus> subscriber) throws IOException {
        EventLoop loop = new EventLoop();
        Bus bus = new Bus(loop.vertx());
        subscriber.accept(bus);
        Runnable undo = loop::close;
        try {
            Agent agent = new Agent(config, loop, bus, openStore(config, bus));
            undo = agent::close;
            agent.startParts();
            return agent;
        } catch (IOException | RuntimeException failure) {
            undo.run();
            throw failure;
        }
    }

    public Bus bus() {
        return bus;
    }

    public Vertx vertx() {
        return loop.vertx();
    }

    /** Stores the result of a command that ran without the agent, and completes once it is committed. */
    public Future<Void> audit(Result result) {
        store.append(result);
        return store.committed();
    }

    /** Where the embedded broker listens, if there is one. */
    public Optional<Endpoint> embeddedBroker() {
        return Optional.ofNullable(embedded).map(EmbeddedBroker::listening);
    }

    /** The console's address, if there is one. */
    public Optional<String> console() {
        return listener.url();
    }

    /**
     * Takes a new configuration, and restarts only the parts that differ.
     *
     * @throws ConfigException if it changes what only a restart can, or cannot be listened for; nothing is changed then
     */
    public synchronized void reload(Config next) {
        if (closed) {
            return;
        }
        if (!next.agent().equals(config.agent()) || !next.store().equals(config.store())) {
            throw new ConfigException("a change under 'agent' needs a restart");
        }
        if (!embeddedFingerprint(next).equals(embeddedFingerprint(config))) {
            throw new ConfigException("starting, stopping or changing the embedded broker needs a restart");
        }
        Set<String> changed = new TreeSet<>();
        try {
            if (listener.match(next.http())) {
                changed.add("http");
            }
        } catch (IOException failure) {
            throw new ConfigException(Words.cause(failure));
        }
        Map<String, String> wanted = fingerprints(next.lines(), LineConfig::id, LineConfig::fingerprint);
        safety.prepareForReload(
                next,
                deviceIds(config.lines().stream()
                        .filter(line -> !line.fingerprint().equals(wanted.get(line.id())))));
        lines.keepOnly(wanted).forEach(id -> changed.add("line " + id));
        Set<String> devices = deviceIds(next);
        deviceIds(config).stream()
                .filter(device -> !devices.contains(device))
                .map(DeviceRemoved::new)
                .forEach(bus::publish);
        brokers.keepOnly(fingerprints(next.allBrokers(), BrokerConfig::id, BrokerConfig::fingerprint))
                .forEach(id -> changed.add("broker " + id));
        config = next;
        store.serve(brokerIds(next));
        bus.site().retain(next.lines().stream().map(LineConfig::id).collect(Collectors.toSet()), brokerIds(next));
        changed.addAll(startMissing());
        LOG.info(
                "the configuration was reloaded; {}",
                changed.isEmpty() ? "nothing changed" : "changed: " + String.join(", ", changed));
    }

    /** Lines first, so that their last readings and results still reach the store and the brokers. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        ready = false;
        safety.prepareForShutdown();
        lines.verticles().forEach(LineVerticle::prepareForShutdown);
        lines.keepOnly(Map.of());
        brokers.keepOnly(Map.of());
        listener.stop();
        store.close();
        loop.close();
        if (embedded != null) {
            embedded.close();
        }
    }

    /** What keeps gas safe must run even without a disk. Without that, there is no point in taking readings that cannot be kept. */
    private static Store openStore(Config config, Bus bus) {
        boolean guardsGas = config.process().hasInterlocks()
                || config.lines().stream()
                        .flatMap(line -> line.devices().stream())
                        .anyMatch(device -> device.failsafe() != null);
        return guardsGas
                ? Store.openOrRunWithout(config.store(), brokerIds(config), InstantSource.system(), bus::publish)
                : Store.open(config.store(), brokerIds(config), InstantSource.system(), bus::publish);
    }

    private void startParts() throws IOException {
        if (config.embedded() != null) {
            embedded = EmbeddedBroker.start(config.embedded());
            LOG.info("the embedded broker listens on {}", embedded.listening());
        }
        loop.deploy(new StoreVerticle(store, bus));
        loop.deploy(new DeskVerticle(bus, store));
        loop.deploy(safety);
        listener.match(config.http());
        startMissing();
        CommandWarmUp.schedule(loop.vertx(), config);
        ready = true;
    }

    private List<String> startMissing() {
        safety.configure(config);
        List<String> started = new ArrayList<>();
        for (LineConfig line : config.lines()) {
            if (lines.ensure(
                    line.id(),
                    line.fingerprint(),
                    () -> new LineVerticle(line, bus, store::checkpoint, safety.safeguards()))) {
                started.add("line " + line.id());
            }
        }
        for (BrokerConfig broker : Stream.concat(
                        config.brokers().stream(), Stream.ofNullable(embedded).map(EmbeddedBroker::client))
                .toList()) {
            if (brokers.ensure(broker.id(), broker.fingerprint(), () -> new BrokerVerticle(broker, bus, store))) {
                started.add("broker " + broker.id());
            }
        }
        return started;
    }

    private static <C> Map<String, String> fingerprints(
            List<C> parts, Function<C, String> id, Function<C, String> fingerprint) {
        return parts.stream().collect(Collectors.toMap(id, fingerprint));
    }

    private static String embeddedFingerprint(Config config) {
        return config.embedded() == null ? "" : config.embedded().client().fingerprint();
    }

    private static Set<String> brokerIds(Config config) {
        return config.allBrokers().stream().map(BrokerConfig::id).collect(Collectors.toSet());
    }

    private static Set<String> deviceIds(Config config) {
        Set<String> ids = new HashSet<>(config.process().devices());
        ids.addAll(deviceIds(config.lines().stream()));
        return ids;
    }

    private static Set<String> deviceIds(Stream<LineConfig> lines) {
        return lines.flatMap(line -> line.devices().stream())
                .map(DeviceConfig::id)
                .collect(Collectors.toSet());
    }
}
