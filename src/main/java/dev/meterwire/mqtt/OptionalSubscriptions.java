package dev.meterwire.mqtt;

import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import reactor.core.Disposable;

/**
 * Subscribes to what the agent can work without. Some brokers hang up on a filter that their access rules do not allow;
 * after such a hang-up the filters are tried one by one, on a connection that has settled, to find the one to leave out.
 * It outlives connections.
 */
final class OptionalSubscriptions {
    /** Completes with the filters that were refused, and fails if the connection ends first. */
    interface Subscriber {
        Future<List<String>> subscribe(List<String> filters);
    }

    private static final Duration SETTLED = Duration.ofSeconds(2);
    private static final int STRIKES = 2;

    private final Clock clock;
    private final Consumer<String> notices;
    private final Map<String, Integer> strikes = new HashMap<>();
    private final Set<String> refused = new HashSet<>();
    private List<String> asking = List.of();
    private boolean oneByOne;

    OptionalSubscriptions(Clock clock, Consumer<String> notices) {
        this.clock = clock;
        this.notices = notices;
    }

    /** Completes when the connection may be used. */
    Future<Void> subscribe(List<String> filters, Subscriber subscriber) {
        List<String> wanted = filters.stream()
                .filter(filter -> strikes.getOrDefault(filter, 0) < STRIKES)
                .toList();
        if (wanted.isEmpty()) {
            return Future.succeededFuture();
        }
        Promise<Void> usable = Promise.promise();
        if (oneByOne) {
            usable.complete();
            int most = wanted.stream()
                    .mapToInt(filter -> strikes.getOrDefault(filter, 0))
                    .max()
                    .orElse(0);
            clock.after(SETTLED.multipliedBy(most + 1L), () -> askInTurn(wanted, subscriber));
        } else {
            // A broker that never answers does not hold up the rest.
            Disposable patience = clock.after(SETTLED, usable::tryComplete);
            ask(wanted, subscriber).onComplete(answered -> {
                patience.dispose();
                usable.tryComplete();
            });
        }
        return usable.future();
    }

    /** The connection has ended. Says whether a subscription may have drawn the hang-up. */
    boolean ended(boolean hungUp) {
        List<String> unanswered = hungUp ? asking : List.of();
        asking = List.of();
        if (oneByOne && unanswered.size() == 1 && strikes.merge(unanswered.get(0), 1, Integer::sum) == STRIKES) {
            notice(unanswered);
        }
        oneByOne |= !unanswered.isEmpty();
        return !unanswered.isEmpty();
    }

    private void askInTurn(List<String> filters, Subscriber subscriber) {
        if (filters.isEmpty()) {
            oneByOne = false;
        } else {
            ask(filters.subList(0, 1), subscriber)
                    .onSuccess(answered -> askInTurn(filters.subList(1, filters.size()), subscriber));
        }
    }

    private Future<List<String>> ask(List<String> filters, Subscriber subscriber) {
        Future<List<String>> answer = subscriber.subscribe(filters);
        // One that fails at once was meant for a connection that has ended.
        asking = answer.failed() ? asking : filters;
        return answer.onSuccess(denied -> {
            asking = List.of();
            filters.forEach(strikes::remove);
            notice(denied);
        });
    }

    private void notice(List<String> filters) {
        if (refused.addAll(filters)) {
            notices.accept("it does not allow the subscription to " + String.join(" and ", filters)
                    + ", so nothing that is sent there is heard; all else works");
        }
    }
}
