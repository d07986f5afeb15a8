package dev.meterwire.device;

import dev.meterwire.event.Outcome;
import io.vertx.core.Future;
import java.util.Set;
import java.util.function.Function;

/**
 * A command, planned. If its future fails with an {@link ExchangeException} or a {@link Rejection}, the line gives the
 * outcome that fits whether anything was written by then.
 *
 * @param touches what it sets in the instrument; a newer task that touches the same supersedes it while it waits
 * @param interruptible whether such a task, or a stop, also ends it once it runs
 */
public record Task(Set<String> touches, boolean interruptible, Function<Channel, Future<Outcome>> body) {
    public Task {
        touches = Set.copyOf(touches);
    }

    public static Task setting(Set<String> touches, Function<Channel, Future<Outcome>> body) {
        return new Task(touches, false, body);
    }

    /** A task that no other supersedes. */
    public static Task of(Function<Channel, Future<Outcome>> body) {
        return new Task(Set.of(), false, body);
    }
}
