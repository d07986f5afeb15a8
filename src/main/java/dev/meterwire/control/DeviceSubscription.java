package dev.meterwire.control;

import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.Event;
import dev.meterwire.event.Exchanged;
import dev.meterwire.runtime.Bus;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.function.Consumer;
import java.util.function.Function;
import reactor.core.Disposable;
import reactor.core.Disposables;

/** Picks one device's events from a bus. */
final class DeviceSubscription {
    private DeviceSubscription() {}

    /** Starts with the newest that is known. It joins on the event loop, so that nothing is missed or comes twice. */
    static Disposable open(Vertx vertx, Bus bus, String device, boolean traced, Consumer<Event> events) {
        Disposable.Composite subscriptions = Disposables.composite();
        Promise<Void> joined = Promise.promise();
        vertx.runOnContext(loop -> {
            bus.site().device(device).ifPresent(view -> view.events().forEach(events));
            subscriptions.add(bus.onDevices(only(device, DeviceEvent::device, events)));
            subscriptions.add(
                    bus.onResults(only(device, result -> result.command().device(), events)));
            if (traced) {
                subscriptions.add(bus.onExchanges(only(device, Exchanged::device, events)));
            }
            joined.complete();
        });
        joined.future().await();
        return subscriptions;
    }

    private static <E extends Event> Consumer<E> only(
            String device, Function<E, String> owner, Consumer<Event> events) {
        return event -> {
            if (owner.apply(event).equals(device)) {
                events.accept(event);
            }
        };
    }
}
