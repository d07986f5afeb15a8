package dev.meterwire.agent;

import static java.util.Objects.requireNonNull;

import dev.meterwire.config.Config;
import dev.meterwire.line.Safeguards;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Clock;
import dev.meterwire.store.Store;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import org.jspecify.annotations.Nullable;

/** Runs what must outlive the restart of any line, and joins it to the bus and the store. */
final class SafetyVerticle extends VerticleBase {
    /** No broker's id has a space, and their notes begin with their ids. */
    private static final String NOTES = "the agent/";

    private final Bus bus;
    private final Store store;
    private @Nullable Safeguards safeguards;

    SafetyVerticle(Bus bus, Store store) {
        this.bus = bus;
        this.store = store;
    }

    @Override
    public Future<?> start() {
        safeguards = new Safeguards(Clock.on(context), new StoredNotes(store, context).under(NOTES));
        bus.onAgent(safeguards::hear);
        return Future.succeededFuture();
    }

    Safeguards safeguards() {
        return requireNonNull(safeguards);
    }

    /** To be called before the configuration's lines start. Blocks. */
    void configure(Config config) {
        onEventLoop(() -> safeguards().configure(config.lines()));
    }

    /** To be called before the lines and brokers stop, which is no loss of supervision. Blocks. */
    void prepareForShutdown() {
        if (safeguards != null) {
            onEventLoop(safeguards::stop);
        }
    }

    private void onEventLoop(Runnable task) {
        Promise<Void> there = Promise.promise();
        Future<Boolean> done = there.future().map(arrived -> {
            task.run();
            return true;
        });
        context.runOnContext(ignored -> there.complete());
        done.await();
    }
}
