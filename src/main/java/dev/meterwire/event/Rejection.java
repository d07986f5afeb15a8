package dev.meterwire.event;

/** Ends a command before anything is written. */
public final class Rejection extends RuntimeException {
    private final Outcome outcome;

    public Rejection(Reason reason, String message) {
        super(message, null, false, false);
        this.outcome = Outcome.rejected(reason, message);
    }

    public Outcome outcome() {
        return outcome;
    }
}
