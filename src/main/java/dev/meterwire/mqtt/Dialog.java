package dev.meterwire.mqtt;

import dev.meterwire.event.Event;
import dev.meterwire.event.Result;
import dev.meterwire.store.Entry;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;

/** A format's handler for one connection: it publishes events and reads incoming messages, on the broker's event loop. */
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

    /** The broker has every result and alarm that was stored before this connection opened. */
    default void resultsDelivered() {}

    /** A command has ended, wherever it came from. Its result follows through {@link #deliver}. */
    default void commandEnded(Result result) {}

    /**
     * Called now and then for a broker that retains nothing, so that a new subscriber learns what it has missed.
     *
     * @param descriptions whether the large messages that seldom change are due too
     */
    default void repeatRetained(boolean descriptions) {}

    /** Whether the format itself publishes there, so that a sender may not choose it as its response topic. */
    default boolean reserves(String topic) {
        return false;
    }

    /** Whether it keeps to the rate limit itself, and holds entries back to send them together, so that a slow delivery is no sign of a slow link. */
    default boolean gathers() {
        return false;
    }

    /** Whether one message carries many entries, so that under a rate limit they should be delivered in large batches. */
    default boolean packsEntries() {
        return false;
    }

    /** Whether the platform is refusing one device's records, so that those of the others should run ahead of them. */
    default boolean isBlocked() {
        return false;
    }

    /** A payload longer than {@link CommandJson#MAX_BYTES} may have been cut short, and must be refused. */
    void received(Message message);

    /** Says goodbye before a clean stop, where the broker would not send the will. */
    Future<Void> closing();
}
