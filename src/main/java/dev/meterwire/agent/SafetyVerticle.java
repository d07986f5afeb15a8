package dev.meterwire.agent;

import static java.util.Objects.requireNonNull;

import dev.meterwire.config.Config;
import dev.meterwire.line.Safeguards;
import dev.meterwire.process.ProcessConfig;
import dev.meterwire.process.ProcessContext;
import dev.meterwire.process.ProcessControl;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Notes;
import dev.meterwire.store.Store;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs what must outlive the restart of any line, the mixers and alarms among it, and joins it to the bus and the store. */
final class SafetyVerticle extends VerticleBase {
    /** No broker's id has a space, and their notes begin with their ids. */
    private static final String NOTES = "the agent/";

    private final Bus bus;
    private final Store store;
    private @Nullable Safeguards safeguards;
    private @Nullable ProcessControl process;

    SafetyVerticle(Bus bus, Store store) {
        this.bus = bus;
        this.store = store;
    }

    @Override
    public Future<?> start() {
        safeguards = new Safeguards(Clock.on(context), notes());
        bus.onAgent(safeguards::hear);
        return Future.succeededFuture();
    }

    Safeguards safeguards() {
        return requireNonNull(safeguards);
    }

    /** To be called before the configuration's lines start. Blocks. */
    void configure(Config config) {
        onEventLoop(() -> {
            safeguards().configure(config.lines());
            if (process == null && !config.process().isEmpty()) {
                process = startProcess();
            }
            if (process != null) {
                process.configure(config.process());
            }
        });
    }

    /** To be called before the lines of those devices stop. Blocks. */
    void prepareForReload(Config next, Set<String> restarting) {
        onEventLoop(() -> Optional.ofNullable(process)
                .ifPresent(running -> running.prepareForReload(next.process(), restarting)));
    }

    /** To be called before the lines and brokers stop, which is no loss of supervision. Blocks. */
    void prepareForShutdown() {
        if (safeguards != null) {
            onEventLoop(() -> {
                safeguards().stop();
                Optional.ofNullable(process).ifPresent(ProcessControl::stop);
            });
        }
    }

    private ProcessControl startProcess() {
        ProcessControl control = new ProcessControl(new ProcessContext(
                Clock.on(context),
                bus.site(),
                bus::publish,
                safeguards().holds(),
                safeguards().pendingCloses(),
                notes(),
                store::checkpoint));
        bus.onDevices(control::hear);
        bus.onHeldBackPolls(control::hear);
        bus.onResults(control::hear);
        bus.onDispatches(ProcessConfig.LINE, control::hear);
        return control;
    }

    private Notes notes() {
        return new StoredNotes(store, context).under(NOTES);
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
