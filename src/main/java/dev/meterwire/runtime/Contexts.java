package dev.meterwire.runtime;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.concurrent.RejectedExecutionException;

/** Moves work between threads. */
public final class Contexts {
    private Contexts() {}

    /** A future that completes on the context when the given one does, on whatever thread that is. */
    public static <T> Future<T> bring(Future<T> elsewhere, Context context) {
        Promise<T> here = Promise.promise();
        elsewhere.onComplete(result -> run(context, () -> here.handle(result)));
        return here.future();
    }

    /** Runs the task on the context, unless its event loop has been shut down. Says whether it will run. */
    public static boolean run(Context context, Runnable task) {
        try {
            context.runOnContext(ignored -> task.run());
            return true;
        } catch (RejectedExecutionException shutDown) {
            return false;
        }
    }
}
