package dev.meterwire.agent;

import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Words;
import dev.meterwire.store.Store;
import dev.meterwire.web.HttpConfig;
import dev.meterwire.web.WebVerticle;
import io.vertx.core.Future;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP listener, if one is configured. Without one, neither Vert.x Web nor Micrometer is loaded. */
final class HttpListener {
    private static final Logger LOG = LoggerFactory.getLogger(HttpListener.class);

    private record Running(HttpConfig config, int port, Supplier<Future<Void>> stop) {}

    private final EventLoop loop;
    private final String agent;
    private final Bus bus;
    private final Store store;
    private final BooleanSupplier ready;
    private volatile @Nullable Running running;

    HttpListener(EventLoop loop, String agent, Bus bus, Store store, BooleanSupplier ready) {
        this.loop = loop;
        this.agent = agent;
        this.bus = bus;
        this.store = store;
        this.ready = ready;
    }

    Optional<String> url() {
        return Optional.ofNullable(running).map(now -> now.config().url(now.port()));
    }

    /**
     * Starts, stops or restarts it to match the configuration, and says whether it had to.
     *
     * @throws IOException if it cannot listen so; it then listens as it did before
     */
    boolean match(@Nullable HttpConfig wanted) throws IOException {
        Running before = running;
        if (Objects.equals(wanted, before == null ? null : before.config())) {
            return false;
        }
        stop();
        try {
            if (wanted != null) {
                start(wanted);
            }
        } catch (IOException failure) {
            if (before != null) {
                start(before.config());
            }
            throw failure;
        }
        return true;
    }

    void stop() {
        Running now = running;
        running = null;
        if (now != null) {
            now.stop().get().otherwiseEmpty().await();
        }
    }

    private void start(HttpConfig config) throws IOException {
        WebVerticle verticle = new WebVerticle(config, agent, bus, store, ready);
        try {
            Supplier<Future<Void>> stop = loop.deploy(verticle);
            running = new Running(config, verticle.port(), stop);
        } catch (Exception failure) { // Awaiting a future throws checked exceptions undeclared.
            throw new IOException("http: cannot listen on " + config.listen() + ": " + Words.cause(failure), failure);
        }
        LOG.info("the console is at {}", config.url(verticle.port()));
    }
}
