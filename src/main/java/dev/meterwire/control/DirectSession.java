package dev.meterwire.control;

import dev.meterwire.agent.EventLoop;
import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.event.Checkpoint;
import dev.meterwire.event.Command;
import dev.meterwire.event.Dispatch;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineVerticle;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.function.Supplier;

/** A line of our own with just that device: no failsafe, no report filter, no background work, and no store. */
final class DirectSession implements DeviceSession {
    private static final Duration COMMAND_LIFE = Duration.ofSeconds(5);

    private final EventLoop loop = new EventLoop();
    private final Bus bus = new Bus(loop.vertx());
    private final EventQueue mailbox = new EventQueue();
    private final String line;
    private final Supplier<Future<Void>> stopLine;

    DirectSession(ConfiguredDevice target, Duration poll, boolean traced) {
        DeviceConfig device = target.device();
        DeviceConfig plain = new DeviceConfig(
                device.id(),
                device.model(),
                device.address(),
                new WithoutChores(device.blueprint()),
                device.access(),
                poll,
                device.timeout(),
                null,
                null);
        line = target.line().id();
        DeviceSubscription.open(loop.vertx(), bus, device.id(), traced, mailbox::put);
        stopLine = loop.deploy(new LineVerticle(target.line().withOnly(plain), bus, id -> Checkpoint.START));
    }

    @Override
    public EventQueue mailbox() {
        return mailbox;
    }

    @Override
    public void send(Command command) {
        loop.vertx().runOnContext(ignored -> {
            long now = Clock.on(loop.vertx().getOrCreateContext()).nanos();
            bus.publish(new Dispatch(line, command, now + COMMAND_LIFE.toNanos(), false));
        });
    }

    @Override
    public boolean interrupt() {
        stopLine.get().await();
        // Behind the results on the event loop, so that a command which the line never saw is not waited for.
        loop.vertx().runOnContext(ignored -> mailbox.end("the line was stopped"));
        return true;
    }

    @Override
    public void close() {
        loop.close();
    }
}
