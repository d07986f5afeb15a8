package dev.meterwire.web;

import io.vertx.core.Future;
import java.util.function.Supplier;

/** Bounds how much of one kind of work is under way, and refuses the rest at once. For one thread. */
final class ConcurrencyLimit {
    private final int most;
    private final String what;
    private int running;

    ConcurrencyLimit(int most, String what) {
        this.most = most;
        this.what = what;
    }

    <T> Future<T> run(Supplier<Future<T>> work) {
        if (running == most) {
            return Future.failedFuture(new HttpError(
                    429, "too many " + what + " are under way; the limit is " + most + ", so try again shortly"));
        }
        Future<T> started = work.get();
        running++;
        return started.andThen(done -> running--);
    }
}
