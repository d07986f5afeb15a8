package dev.meterwire.event;

import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A request to a device, as it arrived. Each gets exactly one {@link Result}.
 *
 * @param ticket tells this command from every other, repeats included
 * @param id the sender's name for it
 * @param expires the sender's deadline, in epoch milliseconds
 * @param retained whether a broker replayed it from its store
 * @param freshness what else is known of its age; it is not stored
 * @param idScope for a sender that uses its ids again: a command repeats only one of the same scope; it is not stored
 */
public record Command(
        long ticket,
        @Nullable String id,
        String device,
        Order order,
        @Nullable Long expires,
        Origin origin,
        boolean retained,
        Freshness freshness,
        long idScope)
        implements Event {

    public Command(
            long ticket,
            @Nullable String id,
            String device,
            Order order,
            @Nullable Long expires,
            Origin origin,
            boolean retained) {
        this(ticket, id, device, order, expires, origin, retained, Freshness.JUST_SENT, 0);
    }

    public static Command of(String device, Order order, Origin origin) {
        return new Command(ThreadLocalRandom.current().nextLong(), null, device, order, null, origin, false);
    }

    public Command withId(@Nullable String newId) {
        return new Command(ticket, newId, device, order, expires, origin, retained, freshness, idScope);
    }

    public Command inIdScope(long scope) {
        return new Command(ticket, id, device, order, expires, origin, retained, freshness, scope);
    }

    public Command expiring(@Nullable Long at) {
        return new Command(ticket, id, device, order, at, origin, retained, freshness, idScope);
    }

    public Command withFreshness(Freshness known) {
        return new Command(ticket, id, device, order, expires, origin, retained, known, idScope);
    }

    Command abridged() {
        return new Command(ticket, id, device, order.abridged(), expires, origin, retained, freshness, idScope);
    }

    public Command replayed(boolean fromTheBrokersStore) {
        return new Command(ticket, id, device, order, expires, origin, fromTheBrokersStore, freshness, idScope);
    }
}
