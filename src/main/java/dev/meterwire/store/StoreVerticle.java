package dev.meterwire.store;

import dev.meterwire.event.Durable;
import dev.meterwire.runtime.Bus;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;

/** Appends to the store every durable event that passes on the bus. */
public final class StoreVerticle extends VerticleBase {
    private final Store store;
    private final Bus bus;

    public StoreVerticle(Store store, Bus bus) {
        this.store = store;
        this.bus = bus;
    }

    @Override
    public Future<?> start() {
        bus.onDevices(event -> {
            if (event instanceof Durable durable) {
                store.append(durable);
            }
        });
        bus.onResults(store::append);
        return Future.succeededFuture();
    }
}
