package dev.meterwire.store;

import org.jspecify.annotations.Nullable;

/** The store cannot be used, and a person must decide what to do. */
public final class StoreException extends RuntimeException {
    private final boolean refusal;

    StoreException(String message, @Nullable Throwable cause) {
        this(message, cause, false);
    }

    private StoreException(String message, @Nullable Throwable cause, boolean refusal) {
        super(message, cause);
        this.refusal = refusal;
    }

    /** The store works, but belongs to another agent or a later release, so this agent must not run at all. */
    static StoreException refusal(String message) {
        return new StoreException(message, null, true);
    }

    boolean isRefusal() {
        return refusal;
    }
}
