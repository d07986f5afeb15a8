package dev.meterwire.command;

import dev.meterwire.event.Result;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Contexts;
import dev.meterwire.store.Entry;
import dev.meterwire.store.Lane;
import dev.meterwire.store.Store;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;

/** Runs the {@link CommandDispatcher} and the {@link Audit} on an event loop, and joins them to the bus and the store. */
public final class DeskVerticle extends VerticleBase {
    private static final int PAGE = 500;

    private final Bus bus;
    private final Store store;

    public DeskVerticle(Bus bus, Store store) {
        this.bus = bus;
        this.store = store;
    }

    @Override
    public Future<?> start() {
        Clock clock = Clock.on(context);
        CommandDispatcher dispatcher = new CommandDispatcher(
                bus.site(), clock, bus::publish, command -> Contexts.bring(store.begin(command), context));
        Audit audit = new Audit(clock);
        bus.onResults(result -> {
            dispatcher.completed(result);
            audit.log(result);
        });

        return recall(dispatcher, Math.max(0, store.head(Lane.RESULTS) - DeduplicationCache.CAPACITY))
                .andThen(recalled -> {
                    store.interrupted().forEach(dispatcher::interrupted);
                    bus.onCommands(dispatcher::receive);
                });
    }

    private Future<Void> recall(CommandDispatcher dispatcher, long after) {
        if (after >= store.head(Lane.RESULTS)) {
            return Future.succeededFuture();
        }
        return Contexts.bring(store.read(Lane.RESULTS, after, PAGE), context).transform(read -> {
            if (read.failed()) {
                // The store has logged why. Commands must work without it.
                return Future.succeededFuture();
            }
            for (Entry entry : read.result().entries()) {
                if (entry.event() instanceof Result result) {
                    dispatcher.recall(result);
                }
            }
            return recall(dispatcher, read.result().through());
        });
    }
}
