package dev.meterwire.runtime;

import io.vertx.core.Future;
import java.util.Optional;

/** Small facts that outlive the agent, by name. Used on the event loop, where the futures complete too. */
public interface Notes {
    /** For running without a store. */
    Notes NONE = new Notes() {
        @Override
        public Optional<String> get(String name) {
            return Optional.empty();
        }

        @Override
        public Future<Void> put(String name, String value) {
            return Future.failedFuture("no agent with a store is running");
        }

        @Override
        public void putSoon(String name, String value) {}

        @Override
        public void remove(String name) {}
    };

    Optional<String> get(String name);

    /** Succeeds once the note is stored, and fails if it cannot be. */
    Future<Void> put(String name, String value);

    /** Stores the note with the next readings, so that a kill loses no more of it than of them. */
    void putSoon(String name, String value);

    void remove(String name);

    /** The notes whose names start with the prefix. */
    default Notes under(String prefix) {
        Notes all = this;
        return new Notes() {
            @Override
            public Optional<String> get(String name) {
                return all.get(prefix + name);
            }

            @Override
            public Future<Void> put(String name, String value) {
                return all.put(prefix + name, value);
            }

            @Override
            public void putSoon(String name, String value) {
                all.putSoon(prefix + name, value);
            }

            @Override
            public void remove(String name) {
                all.remove(prefix + name);
            }
        };
    }
}
