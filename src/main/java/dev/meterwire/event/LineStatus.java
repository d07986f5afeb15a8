package dev.meterwire.event;

import org.jspecify.annotations.Nullable;

/** The state of a line's port; {@code fault} says why it is closed. */
public record LineStatus(
        String line, String port, State state, @Nullable String fault) implements AgentEvent {
    public enum State implements Keyword {
        OPEN,
        /** It is being opened, or cannot be and is retried. */
        CLOSED,
        /** The line is being shut down or replaced, and takes no more commands. */
        STOPPED
    }
}
