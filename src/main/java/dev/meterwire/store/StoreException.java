package dev.meterwire.store;

import org.jspecify.annotations.Nullable;

/** The store cannot be used, and a person must decide what to do. */
public final class StoreException extends RuntimeException {
    StoreException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
