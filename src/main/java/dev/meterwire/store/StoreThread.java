package dev.meterwire.store;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that runs the store's tasks one at a time. Once it has been stopped, it ignores new ones. */
final class StoreThread {
    private static final Logger LOG = LoggerFactory.getLogger(StoreThread.class);

    private final ScheduledThreadPoolExecutor executor;

    StoreThread(String name) {
        executor = new ScheduledThreadPoolExecutor(1, task -> {
            Thread thread = new Thread(task, name);
            thread.setDaemon(true);
            return thread;
        });
        executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    /** Says whether the task was taken. */
    boolean after(Duration delay, Runnable task) {
        try {
            ScheduledFuture<?> unused = executor.schedule(logged(task), delay.toNanos(), TimeUnit.NANOSECONDS);
            return true;
        } catch (RejectedExecutionException stopped) {
            return false;
        }
    }

    void every(Duration first, Duration period, Runnable task) {
        ScheduledFuture<?> unused =
                executor.scheduleWithFixedDelay(logged(task), first.toNanos(), period.toNanos(), TimeUnit.NANOSECONDS);
    }

    <T> Future<T> call(Callable<T> task) {
        Promise<T> result = Promise.promise();
        boolean taken = after(Duration.ZERO, () -> {
            try {
                result.complete(task.call());
            } catch (Exception failure) {
                result.tryFail(failure);
            }
        });
        return taken ? result.future() : Future.failedFuture("the store is closed");
    }

    boolean isStopped() {
        return executor.isShutdown();
    }

    /** Runs what is due and then a last task. Says whether that was done in time. */
    boolean stop(Runnable last, Duration patience) {
        after(Duration.ZERO, last);
        executor.shutdown();
        try {
            return executor.awaitTermination(patience.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** An executor keeps a task's failure to itself, and never repeats that task. */
    private static Runnable logged(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException e) {
                LOG.error("store: a task failed", e);
            }
        };
    }
}
