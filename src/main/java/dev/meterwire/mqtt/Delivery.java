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

/** The three forwarders of one connection, joined to the store. */
final class Delivery {
    private final Map<Lane, Forwarder> forwarders = new EnumMap<>(Lane.class);
    private final Disposable watching;

    Delivery(BrokerConfig config, Store store, Context context, Dialog dialog, Connection session) {
        Clock clock = Clock.on(context);
        // Before the heads are read, so that no commit falls between.
        watching = store.watch(new Store.Watcher() {
            @Override
            public void committed(Lane lane, List<Entry> entries) {
                Contexts.run(context, () -> requireNonNull(forwarders.get(lane)).committed(entries));
            }

            @Override
            public void redated() {
                Contexts.run(context, () -> forwarders.values().forEach(Forwarder::forgetUnsent));
            }
        });
        int rate = config.replayRate();
        TokenBucket pace =
                rate == 0 ? null : new TokenBucket(rate, Math.max(InFlightWindow.LARGEST / 2.0, rate / 10.0), clock);
        for (Lane lane : Lane.values()) {
            Function<List<Entry>, Future<Void>> deliver = entries -> {
                store.sent(lane, entries.get(entries.size() - 1).id());
                return Future.succeededFuture()
                        .compose(ready -> dialog.deliver(entries))
                        .onFailure(failure -> session.abort("delivery failed: " + Words.cause(failure)));
            };
            Forwarder.Source source = new Stored(store, config.id(), lane, context);
            long cursor = store.cursor(config.id(), lane);
            forwarders.put(
                    lane,
                    new Forwarder(
                            source, cursor, store.head(lane), deliver, clock, lane == Lane.RESULTS ? null : pace));
        }
        if (dialog.gathers()) {
            forwarders.values().forEach(Forwarder::keepWide);
        } else if (dialog.packsEntries() && session.isPaced()) {
            forwarders.values().forEach(Forwarder::sendFewLargeBatches);
        }
        forwarders
                .values()
                .forEach(forwarder -> forwarder.runAheadWhile(
                        () -> dialog.isBlocked() || session.fault().isPresent()));
        forwarders.values().forEach(Forwarder::pump);
        Contexts.bring(store.committed(), context)
                .transform(
                        flushed -> requireNonNull(forwarders.get(Lane.RESULTS)).drained())
                .onSuccess(delivered -> dialog.resultsDelivered());
    }

    Future<Void> drained() {
        return Future.all(forwarders.values().stream().map(Forwarder::drained).toList())
                .mapEmpty();
    }

    void stop() {
        watching.dispose();
        forwarders.values().forEach(Forwarder::stop);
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
