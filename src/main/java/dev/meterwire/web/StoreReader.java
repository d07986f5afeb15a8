package dev.meterwire.web;

import dev.meterwire.runtime.Contexts;
import dev.meterwire.store.Lane;
import dev.meterwire.store.Page;
import dev.meterwire.store.Store;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.function.Supplier;

/** The store as the event loop reads it: in pages so short that a commit never waits long behind one. */
record StoreReader(Store store, Context context) {
    static final int PAGE = 100;

    long head(Lane lane) {
        return store.head(lane);
    }

    Future<Page> read(Lane lane, long after, int limit) {
        return Contexts.bring(store.read(lane, after, limit), context);
    }

    /** Takes one step after another, until one says that there is no more to do or fails. */
    Future<Void> repeat(Supplier<Future<Boolean>> step) {
        Promise<Void> done = Promise.promise();
        repeat(step, done);
        return done.future();
    }

    private void repeat(Supplier<Future<Boolean>> step, Promise<Void> done) {
        Future.succeededFuture()
                .compose(start -> step.get())
                .onFailure(done::fail)
                .onSuccess(more -> {
                    if (more) {
                        Contexts.run(context, () -> repeat(step, done));
                    } else {
                        done.complete();
                    }
                });
    }
}
