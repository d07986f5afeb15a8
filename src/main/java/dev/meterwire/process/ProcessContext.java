package dev.meterwire.process;

import dev.meterwire.event.Checkpoint;
import dev.meterwire.event.Event;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Notes;
import dev.meterwire.runtime.Site;
import dev.meterwire.safety.Holds;
import dev.meterwire.safety.PendingCloses;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The agent, as mixers and alarms see it.
 *
 * @param checkpoints where each device's {@code seq} goes on
 */
public record ProcessContext(
        Clock clock,
        Site site,
        Consumer<Event> events,
        Holds holds,
        PendingCloses pendingCloses,
        Notes notes,
        Function<String, Checkpoint> checkpoints) {}
