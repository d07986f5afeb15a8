package dev.meterwire.mqtt;

import static java.util.Objects.requireNonNull;

import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Contexts;
import dev.meterwire.runtime.TokenBucket;
import dev.meterwire.runtime.Words;
import dev.meterwire.store.Entry;
import dev.meterwire.store.Lane;
import dev.meterwire.store.Page;
import dev.meterwire.store.Store;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import reactor.core.Disposable;

/** The three feeds of one connection, joined to the store. */
final class Delivery {
    private final Map<Lane, Forwarder> feeds = new EnumMap<>(Lane.class);
    private final Disposable watching;

    Delivery(BrokerConfig config, Store store, Context context, Dialog dialog, Session session) {
        Clock clock = Clock.on(context);
        // Before the heads are read, so that no commit falls between.
        watching = store.watch((lane, entries) ->
                Contexts.run(context, () -> requireNonNull(feeds.get(lane)).committed(entries)));
        int rate = config.replayRate();
        TokenBucket pace =
                rate == 0 ? null : new TokenBucket(rate, Math.max(InFlightWindow.LARGEST / 2.0, rate / 10.0), clock);
        Function<List<Entry>, Future<Void>> deliver = entries -> Future.succeededFuture()
                .compose(ready -> dialog.deliver(entries))
                .onFailure(failure -> session.abort("delivery failed: " + Words.cause(failure)));
        for (Lane lane : Lane.values()) {
            Forwarder.Source source = new Stored(store, config.id(), lane, context);
            long cursor = store.cursor(config.id(), lane);
            feeds.put(
                    lane,
                    new Forwarder(
                            source, cursor, store.head(lane), deliver, clock, lane == Lane.RESULTS ? null : pace));
        }
        if (dialog.gathers()) {
            feeds.values().forEach(Forwarder::keepWide);
        }
        feeds.values().forEach(Forwarder::pump);
    }

    Future<Void> drained() {
        return Future.all(feeds.values().stream().map(Forwarder::drained).toList())
                .mapEmpty();
    }

    void stop() {
        watching.dispose();
        feeds.values().forEach(Forwarder::stop);
    }

    private record Stored(Store store, String broker, Lane lane, Context context) implements Forwarder.Source {
        @Override
        public Future<Page> read(long after, int limit) {
            return Contexts.bring(store.read(lane, after, limit), context);
        }

        @Override
        public void advance(long id) {
            store.advance(broker, lane, id);
        }
    }
}
