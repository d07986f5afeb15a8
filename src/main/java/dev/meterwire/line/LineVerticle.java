package dev.meterwire.line;

import static java.util.Objects.requireNonNull;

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
    private final @Nullable Safeguards shared;
    private @Nullable Line line;
    private volatile boolean shutdown;

    /** A line on its own, whose failsafes begin and end with it. */
    public LineVerticle(LineConfig config, Bus bus, Function<String, Checkpoint> checkpoints) {
        this(config, bus, checkpoints, null);
    }

    /** @param shared those of the agent, on the same event loop */
    public LineVerticle(
            LineConfig config, Bus bus, Function<String, Checkpoint> checkpoints, @Nullable Safeguards shared) {
        this.shared = shared;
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
        Clock clock = Clock.on(context);
        Safeguards safeguards = shared != null ? shared : Safeguards.of(config, clock);
        if (shared == null) {
            bus.onAgent(safeguards::hear);
            bus.site().brokers().forEach(safeguards::hear);
        }
        Line started =
                new Line(config, link, clock, new ToBus(bus), checkpoints, safeguards, LateReplies.of(vertx, config));
        line = started;
        bus.onDispatches(config.id(), started::submit);
        bus.onCancels(started::cancel);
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
