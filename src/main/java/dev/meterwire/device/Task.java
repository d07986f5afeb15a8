package dev.meterwire.device;

import dev.meterwire.event.Outcome;
import io.vertx.core.Future;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A command, planned. If its future fails with an {@link ExchangeException} or a {@link Rejection}, the line gives the
 * outcome that fits whether anything was written by then.
 *
 * @param touches what it sets in the instrument; a newer task that touches the same supersedes it while it waits
 * @param interruptible whether such a task, or a stop, also ends it once it runs
 * @param attendance null unless it opens a gate that must not stay open without it
 */
public record Task(
        Set<String> touches,
        boolean interruptible,
        Function<Channel, Future<Outcome>> body,
        @Nullable Attendance attendance) {
    /**
     * Marks a task that lets gas flow for a time. The line stores it before it starts, refuses other writes while it runs,
     * and closes the gate unless it ends applied, even after a kill.
     */
    public interface Attendance {
        /** For messages, such as "a dose". */
        String purpose();

        /**
         * Gives the result, once the task has ended in any way.
         *
         * @param close how the line's closing of the gate ended; null if none was needed
         */
        Outcome report(Outcome outcome, @Nullable Outcome close);
    }

    public Task {
        touches = Set.copyOf(touches);
    }

    public Task(Set<String> touches, boolean interruptible, Function<Channel, Future<Outcome>> body) {
        this(touches, interruptible, body, null);
    }

    public Task withBody(Function<Channel, Future<Outcome>> other) {
        return new Task(touches, interruptible, other, attendance);
    }

    public static Task setting(Set<String> touches, Function<Channel, Future<Outcome>> body) {
        return new Task(touches, false, body);
    }

    /** A task that no other supersedes. */
    public static Task of(Function<Channel, Future<Outcome>> body) {
        return new Task(Set.of(), false, body);
    }
}
