package dev.meterwire.store;

import dev.meterwire.event.Durable;
import dev.meterwire.event.Event;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.function.Consumer;

/** Appends to the store every poll and durable event that passes on the bus, and tells it when the wall clock steps. */
public final class StoreVerticle extends VerticleBase {
    private static final long CLOCK_CHECK_MILLIS = 500;

    private final Store store;
    private final Bus bus;

    public StoreVerticle(Store store, Bus bus) {
        this.store = store;
        this.bus = bus;
    }

    @Override
    public Future<?> start() {
        ClockWatch clock = new ClockWatch(Clock.on(context), ClockWatch::systemUptime, store::clockStepped);
        Consumer<Event> append = event -> {
            if (event instanceof Durable durable) {
                store.append(ClockStep.dated(durable, clock.date(durable.ts())));
            }
        };
        bus.onDevices(append::accept);
        bus.onResults(append::accept);
        bus.onAgent(append::accept);
        bus.onHeldBackPolls(poll -> store.append(Sample.of(poll).at(clock.date(poll.ts()))));
        vertx.setPeriodic(CLOCK_CHECK_MILLIS, timer -> clock.check());
        return Future.succeededFuture();
    }
}
