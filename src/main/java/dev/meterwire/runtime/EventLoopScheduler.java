package dev.meterwire.runtime;

import io.vertx.core.Context;
import io.vertx.core.internal.ContextInternal;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import reactor.core.Disposable;
import reactor.core.scheduler.Scheduler;

/** Reactor's view of a Vert.x event loop. Unlike Vert.x timers, it takes delays finer than a millisecond. */
final class EventLoopScheduler implements Scheduler {
    private final ContextInternal context;

    EventLoopScheduler(Context context) {
        this.context = (ContextInternal) context;
    }

    @Override
    public Disposable schedule(Runnable task) {
        return schedule(task, 0, TimeUnit.NANOSECONDS);
    }

    @Override
    public Disposable schedule(Runnable task, long delay, TimeUnit unit) {
        ScheduledFuture<?> timer = context.nettyEventLoop().schedule(() -> context.dispatch(task), delay, unit);
        return () -> timer.cancel(false);
    }

    @Override
    public long now(TimeUnit unit) {
        return unit.convert(System.nanoTime(), TimeUnit.NANOSECONDS);
    }

    @Override
    public Worker createWorker() {
        throw new UnsupportedOperationException("an event loop runs timers only");
    }
}
