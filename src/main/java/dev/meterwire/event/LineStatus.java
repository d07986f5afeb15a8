package dev.meterwire.event;

import org.jspecify.annotations.Nullable;

/** A line's port was opened, or is not open and {@code fault} says why. */
public record LineStatus(String line, String port, @Nullable String fault) implements AgentEvent {
    public boolean open() {
        return fault == null;
    }
}
