package dev.meterwire.line;

import dev.meterwire.device.Task;
import dev.meterwire.event.Outcome;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;

/** The instruments that answer in another device's place, so that a close or a failsafe can still reach them. */
final class StrayInstruments {
    /** A place on some line. */
    interface Place {
        /** Runs a task that was planned for the device whose instrument is here. */
        Future<Outcome> runFor(Device owner, Task task);
    }

    private final Map<String, Place> places = new HashMap<>();
    private final Map<String, Runnable> watchers = new HashMap<>();

    /** @param owner the device whose instrument has just answered there; null if no known stray is there now */
    void seen(Place place, @Nullable String owner) {
        places.values().remove(place);
        if (owner != null) {
            places.put(owner, place);
            Optional.ofNullable(watchers.get(owner)).ifPresent(Runnable::run);
        }
    }

    Optional<Place> placeOf(String device) {
        return Optional.ofNullable(places.get(device));
    }

    /** Runs the watcher whenever the device's instrument answers elsewhere, until it is disposed of. */
    Disposable watch(String device, Runnable watcher) {
        watchers.put(device, watcher);
        return () -> watchers.remove(device, watcher);
    }
}
