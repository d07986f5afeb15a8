package dev.meterwire.control;

import dev.meterwire.agent.EventLoop;
import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.event.Action;
import dev.meterwire.event.Checkpoint;
import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Order;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineVerticle;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A line of our own with just that device: no failsafe, no report filter, no background work, and no store. A command that may write leaves a {@link DirectAudit} record. */
final class DirectSession implements DeviceSession {
    private static final Duration COMMAND_LIFE = Duration.ofSeconds(5);

    private final EventLoop loop = new EventLoop();
    private final Bus bus = new Bus(loop.vertx());
    private final EventQueue events = new EventQueue();
    private final String line;
    private final Supplier<Future<Void>> stopLine;

    private final Description catalogue;
    private final DirectAudit audit;
    private final Consumer<String> remarks;
    private long began;
    private boolean audited;

    DirectSession(ConfiguredDevice target, Duration poll, boolean traced, Consumer<String> remarks) {
        this.catalogue = target.device().blueprint().catalogue();
        this.audit = new DirectAudit(target.dataDir());
        this.remarks = remarks;
        DeviceConfig device = target.device();
        DeviceConfig plain = device.attended(new WithoutBackgroundWork(device.blueprint()), poll);
        line = target.line().id();
        DeviceSubscription.open(loop.vertx(), bus, device.id(), traced, events::put);
        stopLine = loop.deploy(new LineVerticle(target.line().withOnly(plain), bus, id -> Checkpoint.START));
    }

    @Override
    public EventQueue events() {
        return events;
    }

    @Override
    public void send(Command command) {
        began = System.currentTimeMillis();
        audited = mayWrite(command.order());
        // This record stands if the process is killed before the result is known.
        completed(new Result(
                command, Outcome.unknown(Reason.INTERRUPTED, "the command line stopped while it ran"), began));
        loop.vertx().runOnContext(ignored -> {
            long now = Clock.on(loop.vertx().getOrCreateContext()).nanos();
            bus.publish(new Dispatch(line, command, now + COMMAND_LIFE.toNanos(), false));
        });
    }

    @Override
    public void interrupt() {
        stopLine.get().await();
        // Behind the results on the event loop, so that a command which the line never saw is not waited for.
        loop.vertx().runOnContext(ignored -> events.end("the line was stopped"));
    }

    @Override
    public void close() {
        loop.close();
    }

    @Override
    public void completed(Result result) {
        try {
            if (audited) {
                audit.record(result, began);
            }
        } catch (IOException e) {
            audited = false;
            remarks.accept("this command leaves no audit record, since data_dir cannot be written: " + Words.cause(e));
        }
    }

    private boolean mayWrite(Order order) {
        return !(order instanceof Order.Run run)
                || catalogue
                        .action(run.action())
                        .filter(action -> action.effect() == Action.Effect.READS)
                        .isEmpty();
    }
}
