package dev.meterwire.line;

import dev.meterwire.event.Event;

/** Where a line's events go. */
@FunctionalInterface
public interface Outlet {
    void publish(Event event);

    /** Whether anyone wants an {@link dev.meterwire.event.Exchanged} event for each exchange. */
    default boolean isTraced() {
        return true;
    }
}
