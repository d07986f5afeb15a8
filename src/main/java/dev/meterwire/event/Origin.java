package dev.meterwire.event;

/**
 * Where a command came from.
 *
 * @param name the broker's id, or the address of the console's user; may be empty
 * @param replyTo whatever the sender needs to address its answer; may be empty
 */
public record Origin(Kind kind, String name, String replyTo) {
    public enum Kind implements Keyword {
        BROKER,
        CONSOLE,
        COMMAND_LINE,
        FAILSAFE,
        /** An interlock; the name is its alarm's id. */
        ALARM,
        /** A mixer that writes to its component; the name is its id. */
        MIXER,
        /** The agent itself, which closes a gate that it had left open when it was killed. */
        RECOVERY
    }

    public static Origin of(Kind kind, String name) {
        return new Origin(kind, name, "");
    }

    /** Whether a person or a program outside the agent sent it. */
    public boolean isExternal() {
        return kind == Kind.BROKER || kind == Kind.CONSOLE || kind == Kind.COMMAND_LINE;
    }

    public String display() {
        return (kind.keyword().replace('_', ' ') + " " + name).strip();
    }
}
