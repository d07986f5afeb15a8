package dev.meterwire.mqtt;

import dev.meterwire.event.Command;
import dev.meterwire.event.Origin;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Site;
import io.vertx.core.Future;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The context that a format is given for one connection: the site, the clock, and where its commands go.
 *
 * @param broker this broker's id
 * @param mayCommand false for a read-only broker
 * @param commands takes the commands that arrive
 * @param reports takes whatever else a format has to tell
 */
public record Bridge(
        String broker,
        boolean mayCommand,
        Site site,
        Clock clock,
        Notes notes,
        Consumer<Command> commands,
        Reports reports) {
    public Bridge(String broker, boolean mayCommand, Site site, Clock clock, Notes notes, Consumer<Command> commands) {
        this(broker, mayCommand, site, clock, notes, commands, new Reports() {});
    }

    /** What a format tells the agent, other than commands. */
    public interface Reports {
        /**
         * The message that is being received is a control program's heartbeat. It is ignored if it is retained or stale.
         *
         * @param device null if it speaks for all devices
         */
        default void heartbeat(@Nullable String device) {}

        /** The platform behind the broker came online or went offline. It counts as offline once the connection ends. */
        default void hostOnline(boolean online) {}

        /** That many stored records are larger than the broker takes, and have been passed over. */
        default void setAside(int records) {}
    }

    /** Small facts that this broker's format keeps across restarts. */
    public interface Notes {
        Optional<String> get(String name);

        /** Completes once it is stored, or once the store has failed to. */
        Future<Void> put(String name, String value);
    }

    public Origin origin(String replyTo) {
        return new Origin(Origin.Kind.BROKER, broker, replyTo);
    }

    /** Whether the command arrived through this broker. */
    public boolean isOurs(Command command) {
        return command.origin().kind() == Origin.Kind.BROKER
                && command.origin().name().equals(broker);
    }
}
