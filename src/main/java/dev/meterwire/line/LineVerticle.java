package dev.meterwire.line;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Checkpoint;
import dev.meterwire.event.Event;
import dev.meterwire.line.link.Link;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs a {@link Line} on an event loop, and joins it to the bus. */
public final class LineVerticle extends VerticleBase {
    private final LineConfig config;
    private final Bus bus;
    private final Function<String, Checkpoint> checkpoints;
    private @Nullable Line line;
    private volatile boolean shutdown;

    public LineVerticle(LineConfig config, Bus bus, Function<String, Checkpoint> checkpoints) {
        this.config = config;
        this.bus = bus;
        this.checkpoints = checkpoints;
    }

    /** Says that the coming stop is the agent's own, and not a reload. */
    public void prepareForShutdown() {
        shutdown = true;
    }

    @Override
    public Future<?> start() {
        Link link = config.port().link(context, config.format(), config.direction());
        Line started = new Line(config, link, Clock.on(context), new ToBus(bus), checkpoints);
        line = started;
        bus.onDispatches(config.id(), started::submit);
        bus.onAgent(event -> {
            if (event instanceof BrokerStatus status) {
                started.brokerChanged(status);
            }
        });
        bus.site().brokers().forEach(started::brokerChanged);
        started.start();
        return Future.succeededFuture();
    }

    @Override
    public Future<?> stop() {
        return requireNonNull(line).stop(shutdown);
    }

    private record ToBus(Bus bus) implements Outlet {
        @Override
        public void publish(Event event) {
            bus.publish(event);
        }

        @Override
        public boolean isTraced() {
            return bus.isTraced();
        }
    }
}
