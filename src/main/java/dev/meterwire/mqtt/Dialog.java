package dev.meterwire.mqtt;

import dev.meterwire.event.Event;
import dev.meterwire.store.Entry;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;

/** What a format says and hears during one connection. All of it runs on the broker's event loop. */
public interface Dialog {
    /** A wait for someone other than the broker. Until it is over, its cause is the broker's fault. */
    record Holdup(String cause, Future<Void> over) {}

    Optional<Message> will();

    /** The topic filters to subscribe to, at QoS 1, before anything is published. */
    List<String> subscriptions();

    /** Filters that the agent can work without, so that a broker's refusal of them is no fault. */
    default List<String> optionalSubscriptions() {
        return List.of();
    }

    /** What is lost if the broker refuses one of those filters. */
    default String lossWithout(String filter) {
        return "no command can arrive there";
    }

    /** What keeps a connection that is open from delivering, if anything does. */
    default Optional<Holdup> holdup() {
        return Optional.empty();
    }

    /** The session is connected and subscribed. Completes when stored entries may be delivered. */
    Future<Void> opened();

    /** Something happened, after {@link #opened} was called: a {@link DeviceEvent} or an {@link AgentEvent}. */
    void changed(Event event);

    /**
     * Publishes stored entries of one lane, in order. Completes when the broker is known to have them all: then, and
     * only then, they leave the store. A failure ends the connection.
     */
    Future<Void> deliver(List<Entry> entries);

    /** Whether it holds entries back to send them together, so that a slow delivery is no sign of a slow link. */
    default boolean gathers() {
        return false;
    }

    /** A payload longer than {@link CommandJson#MAX_BYTES} may have been cut short, and must be refused. */
    void received(Message message);

    /** Says goodbye before a clean stop, where the broker would not send the will. */
    Future<Void> closing();
}
